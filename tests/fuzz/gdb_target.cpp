#include <algorithm>

#include "fuzz/targets.hpp"
#include "isa/gdb/fake_target.hpp"
#include "srsim/isa/gdb/session.hpp"

namespace srsim::fuzz {

/// A line is sent as it is if it starts with a space, and else as a packet: a mutation would seldom
/// get a checksum right.
void serve_gdb(std::string_view input) {
  test::ScriptedLink link;
  for (std::size_t at = 0; at < input.size();) {
    const std::string_view line = input.substr(at, input.find('\n', at) - at);
    link.script += line.starts_with(' ') ? std::string(line) : gdb::frame_packet(line);
    at += line.size() + 1;
  }
  using enum DebugStop::Kind;
  test::FakeTarget target;
  if (input.size() % 2 == 0) {
    target.stops = {{kBreakpoint}, {kWatchpoint}, {kFault}};
  }
  gdb::run_session(target, link);

  require(target.breakpoints.empty() && target.watchpoints.empty(), "no point is left behind");
  gdb::PacketReader reader;
  for (const char byte : link.sent) {
    const std::optional<gdb::Message> message = reader.feed(byte);
    require(!message || message->kind == gdb::Message::Kind::kPacket ||
                message->kind == gdb::Message::Kind::kResend,
            "every answer is a sound packet");
  }
}

}  // namespace srsim::fuzz
