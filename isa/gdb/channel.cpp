#include "srsim/isa/gdb/channel.hpp"

#include <utility>

namespace srsim::gdb {

void Channel::read_link(bool wait) {
  const std::optional<std::string> bytes = link_.receive(wait);
  closed_ = !bytes;
  for (const char byte : bytes.value_or("")) {
    if (std::optional<Message> message = reader_.feed(byte)) {
      arrived_.push_back(std::move(*message));
    }
  }
}

std::optional<std::string> Channel::receive() {
  using enum Message::Kind;
  while (!arrived_.empty() || !closed_) {
    if (arrived_.empty()) {
      read_link(true);
      continue;
    }
    Message message = std::move(arrived_.front());
    arrived_.pop_front();
    if (message.kind == kInterrupt) {
      continue;  // the target has stopped already
    }
    if (acknowledges_) {
      link_.send(message.kind == kResend ? last_sent_ : message.kind == kDamaged ? "-" : "+");
    }
    if (message.kind == kPacket) {
      return std::move(message.payload);
    }
    if (message.kind == kTooLong) {
      send("E01");
    }
  }
  return std::nullopt;
}

void Channel::send(std::string_view payload) {
  last_sent_ = frame_packet(payload);
  link_.send(last_sent_);
}

bool Channel::wants_attention() {
  if (arrived_.empty() && !closed_) {
    read_link(false);
  }
  return closed_ || !arrived_.empty();
}

}  // namespace srsim::gdb
