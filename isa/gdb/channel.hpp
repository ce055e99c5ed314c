#pragma once

#include <deque>
#include <optional>
#include <string>
#include <string_view>

#include "srsim/isa/gdb/packet.hpp"

namespace srsim::gdb {

/// A stream of bytes to a debugger and back.
class Link {
 public:
  virtual ~Link() = default;
  /// What has arrived, which is "" only if not `wait`. Empty once the link is closed.
  virtual std::optional<std::string> receive(bool wait) = 0;
  virtual void send(std::string_view bytes) = 0;
};

/// Whole packets over a link, with acknowledgement and resending.
class Channel {
 public:
  explicit Channel(Link& link) : link_(link) {}

  /// Waits for the next packet. Empty once the link is closed.
  std::optional<std::string> receive();
  void send(std::string_view payload);
  /// For a running target: true if the debugger has spoken, as it does for Ctrl-C, or has gone.
  bool wants_attention();
  void stop_acknowledging() { acknowledges_ = false; }

 private:
  void read_link(bool wait);

  Link& link_;
  PacketReader reader_;
  std::deque<Message> arrived_;
  std::string last_sent_;
  bool acknowledges_ = true;
  bool closed_ = false;
};

}  // namespace srsim::gdb
