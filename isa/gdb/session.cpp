#include "srsim/isa/gdb/session.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/text.hpp"
#include "srsim/isa/gdb/register_file.hpp"
#include "srsim/isa/gdb/stop_points.hpp"

namespace srsim::gdb {
namespace {

constexpr const char* kUnsupported = "";
constexpr const char* kOk = "OK";
constexpr const char* kBadRequest = "E01";
constexpr const char* kBadAddress = "E0e";

constexpr std::string_view kMonitorHelp =
    "monitor cycles        cycles since reset\n"
    "monitor instructions  instructions since reset\n"
    "monitor reset         start anew as at power-on, and stop at the first instruction\n"
    "monitor reset halt    the same\n"
    "monitor reset init    the same\n"
    "monitor halt          nothing: the program has stopped whenever GDB can ask\n"
    "monitor help          this list\n";

/// In lower case, with one space between words.
std::string normal_command(const std::vector<std::uint8_t>& bytes) {
  std::string text = lower_case(std::string(bytes.begin(), bytes.end()));
  std::ranges::replace(text, '\t', ' ');
  std::vector<std::string> words = split_trimmed(text, ' ');
  std::erase(words, "");
  return join(words, " ");
}

/// Signals have GDB's own numbers: 2 is SIGINT, 5 is SIGTRAP and 11 is SIGSEGV.
std::string stop_reply(const DebugStop& stop) {
  switch (stop.kind) {
    case DebugStop::Kind::kEnded:
      return fmt::format("W{:02x}", stop.code & 0xFF);
    case DebugStop::Kind::kPaused:
      return "T02thread:1;";
    case DebugStop::Kind::kFault:
      return "T0bthread:1;";
    case DebugStop::Kind::kWatchpoint:
      return fmt::format("T05thread:1;{}watch:{:x};",
                         stop.watch_kind == WatchKind::kWrite  ? ""
                         : stop.watch_kind == WatchKind::kRead ? "r"
                                                               : "a",
                         stop.watch_address);
    default:
      return "T05thread:1;";
  }
}

std::string description_part(Arguments& arguments) {
  const std::string xml = target_description();
  const std::size_t offset = std::min<std::size_t>(arguments.number_before(','), xml.size());
  const std::string part = xml.substr(offset, arguments.number());
  return (offset + part.size() < xml.size() ? 'm' : 'l') + part;
}

/// A request whose answer is always the same. The processor is one thread, which was there before
/// the debugger came, so that GDB detaches when it quits.
std::string fixed_answer(std::string_view packet) {
  if (packet.starts_with("qSupported")) {
    return fmt::format("PacketSize={:x};qXfer:features:read+;QStartNoAckMode+;vContSupported+",
                       kMaxPacketBytes);
  }
  if (packet.starts_with("qAttached")) {
    return "1";
  }
  if (packet.starts_with("vRun")) {
    return kBadRequest;
  }
  if (packet.starts_with('H') || packet.starts_with('T')) {
    return kOk;
  }
  return packet == "vCont?"         ? "vCont;c;C;s;S"
         : packet == "qC"           ? "QC1"
         : packet == "qsThreadInfo" ? "l"
                                    : kUnsupported;
}

class Session {
 public:
  Session(DebugTarget& target, Link& link) : target_(target), channel_(link), points_(target) {}

  SessionEnd run() {
    bool spoke = false;
    while (!end_) {
      const std::optional<std::string> packet = channel_.receive();
      if (!packet) {
        if (extended_ && stop_.kind != DebugStop::Kind::kEnded) {
          return SessionEnd::kMayReturn;
        }
        return spoke ? SessionEnd::kHungUp : SessionEnd::kNeverSpoke;
      }
      if (*packet == "k") {
        return SessionEnd::kKilled;  // the one packet with no answer
      }
      spoke = true;
      try {
        channel_.send(answer(*packet));
      } catch (const Malformed&) {
        channel_.send(kBadRequest);
      }
    }
    return *end_;
  }

 private:
  std::string answer(std::string_view packet) {
    Arguments arguments(packet.substr(packet.empty() ? 0 : 1));
    switch (const char command = packet.empty() ? '\0' : packet[0]) {
      case '?':
        return stop_reply(stop_);
      case 'g':
        return to_hex(read_all_registers(target_));
      case 'G':
        write_all_registers(target_, arguments.hex_bytes());
        return kOk;
      case 'p':
        return to_hex(read_register(target_, arguments.number()));
      case 'P': {
        const std::uint32_t number = arguments.number_before('=');
        write_register(target_, number, arguments.hex_bytes());
        return kOk;
      }
      case 'm':
        return read_memory(arguments);
      case 'M':
      case 'X':
        return write_memory(arguments, command == 'X');
      case 'Z':
      case 'z':
        return change_point(arguments, command == 'Z');
      case 'c':
      case 's':
        if (!arguments.empty()) {
          target_.write_register(Register::kPc, arguments.number() & ~1U);
        }
        return resume(command == 's');
      case 'C':  // with a signal, which means nothing to the processor
      case 'S':
        return resume(command == 'S');
      case 'D':
        end_ = SessionEnd::kDetached;
        return kOk;
      default:
        return answer_by_name(packet);
    }
  }

  std::string answer_by_name(std::string_view packet) {
    Arguments arguments(packet);
    if (arguments.skip("vCont;")) {
      const bool one_step = arguments.skip("s") || arguments.skip("S");
      return one_step || arguments.skip("c") || arguments.skip("C") ? resume(one_step)
                                                                    : kBadRequest;
    }
    if (arguments.skip("qRcmd,")) {
      return monitor(normal_command(arguments.hex_bytes()));
    }
    if (arguments.skip("qXfer:features:read:")) {
      return arguments.skip("target.xml:") ? description_part(arguments) : kBadRequest;
    }
    if (arguments.skip("vKill")) {
      end_ = SessionEnd::kKilled;
      return kOk;
    }
    if (packet == "QStartNoAckMode") {
      channel_.stop_acknowledging();
      return kOk;
    }
    if (packet == "!") {
      extended_ = true;
      return kOk;
    }
    if (packet == "qfThreadInfo") {
      return stop_.kind == DebugStop::Kind::kEnded ? "l" : "m1";
    }
    return fixed_answer(packet);
  }

  /// A short answer is allowed, and GDB then asks for the rest.
  std::string read_memory(Arguments& arguments) {
    const std::uint32_t address = arguments.number_before(',');
    const auto most = std::min<std::uint64_t>(kMaxPacketBytes / 2, std::uint64_t{~address} + 1);
    std::vector<std::uint8_t> bytes(std::min<std::uint64_t>(arguments.number(), most));
    while (!bytes.empty() && !target_.read_memory(address, bytes)) {
      bytes.resize(bytes.size() / 2);
    }
    return bytes.empty() ? kBadAddress : to_hex(bytes);
  }

  std::string write_memory(Arguments& arguments, bool is_raw) {
    const std::uint32_t address = arguments.number_before(',');
    const std::uint32_t size = arguments.number_before(':');
    const std::vector<std::uint8_t> bytes = is_raw ? arguments.raw_bytes() : arguments.hex_bytes();
    if (bytes.size() != size) {
      return kBadRequest;
    }
    const bool done = size == 0 || (size - 1 <= ~address && target_.write_memory(address, bytes));
    return done ? kOk : kBadAddress;
  }

  std::string change_point(Arguments& arguments, bool enabled) {
    const std::uint32_t type = arguments.number_before(',');
    if (type > StopPoint::kAccess) {
      return kUnsupported;
    }
    const StopPoint point{arguments.number_before(','), static_cast<StopPoint::Type>(type),
                          arguments.number()};
    if (enabled) {
      return points_.set(point) ? kOk : kBadRequest;
    }
    points_.clear(point);
    return kOk;
  }

  /// A fault first stops the program, so that the user can look at it. Going on then ends it.
  std::string resume(bool one_step) {
    if (stop_.kind == DebugStop::Kind::kFault) {
      stop_.kind = DebugStop::Kind::kEnded;
    } else {
      const auto should_pause = [this] { return channel_.wants_attention(); };
      stop_ = one_step ? target_.step_over_interrupts(should_pause) : target_.resume(should_pause);
      if (!stop_.message.empty()) {
        print(stop_.message.substr(0, kMaxPacketBytes / 4) + '\n');
      }
    }
    if (stop_.kind == DebugStop::Kind::kEnded && !extended_) {
      end_ = SessionEnd::kProgramEnded;
    }
    return stop_reply(stop_);
  }

  std::string monitor(const std::string& command) {
    if (command == "cycles") {
      print(fmt::format("cycles: {}\n", target_.cycles()));
    } else if (command == "instructions") {
      print(fmt::format("instructions: {}\n", target_.instructions()));
    } else if (command == "help" || command.empty()) {
      print(kMonitorHelp);
    } else if (command == "reset" || command == "reset halt" || command == "reset init") {
      return reset();
    } else if (command != "halt") {
      print(fmt::format("srsim has no such monitor command. It has:\n{}", kMonitorHelp));
      return kBadRequest;
    }
    return kOk;
  }

  std::string reset() {
    // GDB would not run a program again that it has seen exit, and the result would be lost.
    if (stop_.kind == DebugStop::Kind::kEnded) {
      print("The program has ended. Start srsim again.\n");
      return kBadRequest;
    }
    if (!target_.reset()) {
      print("This target cannot be reset.\n");
      return kBadRequest;
    }
    stop_ = {};
    return kOk;
  }

  void print(std::string_view text) { channel_.send('O' + text_to_hex(text)); }

  DebugTarget& target_;
  Channel channel_;
  StopPoints points_;
  DebugStop stop_;
  bool extended_ = false;  // GDB then stays connected after the program's end
  std::optional<SessionEnd> end_;
};

}  // namespace

SessionEnd run_session(DebugTarget& target, Link& link) { return Session(target, link).run(); }

}  // namespace srsim::gdb
