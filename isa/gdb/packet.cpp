#include "srsim/isa/gdb/packet.hpp"

#include <charconv>
#include <utility>

namespace srsim::gdb {
namespace {

constexpr char kEscapeMark = '}';
constexpr char kEscapeBit = 0x20;
constexpr char kControlC = 3;

std::optional<std::uint8_t> byte_from_hex(std::string_view digits) {
  std::uint8_t byte = 0;
  const char* const end = digits.data() + digits.size();
  if (digits.size() != 2 || std::from_chars(digits.data(), end, byte, 16).ptr != end) {
    return std::nullopt;
  }
  return byte;
}

}  // namespace

std::optional<Message> PacketReader::feed(char byte) {
  // No packet holds a bare '$', so it recovers from one that was cut short.
  if (byte == '$') {
    *this = {};
    place_ = Place::kPayload;
  } else if (place_ == Place::kBetween) {
    if (byte == kControlC || byte == '-') {
      return Message{byte == '-' ? Message::Kind::kResend : Message::Kind::kInterrupt};
    }
  } else if (place_ == Place::kChecksum) {
    checksum_ += byte;
    if (checksum_.size() == 2) {
      return finish();
    }
  } else if (byte == '#') {
    place_ = Place::kChecksum;
  } else {
    keep(byte);
  }
  return std::nullopt;
}

void PacketReader::keep(char byte) {
  sum_ += static_cast<std::uint8_t>(byte);
  const bool is_escaped = std::exchange(place_, Place::kPayload) == Place::kEscape;
  if (!is_escaped && byte == kEscapeMark) {
    place_ = Place::kEscape;
  } else if (payload_.size() <= kMaxPacketBytes) {
    payload_ += is_escaped ? static_cast<char>(byte ^ kEscapeBit) : byte;
  }
}

Message PacketReader::finish() {
  place_ = Place::kBetween;
  if (byte_from_hex(checksum_) != sum_) {
    return {Message::Kind::kDamaged};
  }
  if (payload_.size() > kMaxPacketBytes) {
    return {Message::Kind::kTooLong};
  }
  return {Message::Kind::kPacket, std::move(payload_)};
}

std::string frame_packet(std::string_view payload) {
  std::string body;
  for (const char byte : payload) {
    if (byte == '$' || byte == '#' || byte == '*' || byte == kEscapeMark) {
      body += {kEscapeMark, static_cast<char>(byte ^ kEscapeBit)};
    } else {
      body += byte;
    }
  }
  std::uint8_t sum = 0;
  for (const char byte : body) {
    sum += static_cast<std::uint8_t>(byte);
  }
  return '$' + body + '#' + to_hex({&sum, 1});
}

std::string to_hex(std::span<const std::uint8_t> bytes) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  std::string text;
  for (const std::size_t byte : bytes) {
    text += kDigits[byte / 16];
    text += kDigits[byte % 16];
  }
  return text;
}

std::string text_to_hex(std::string_view text) {
  return to_hex({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
}

bool Arguments::skip(std::string_view prefix) {
  const bool found = rest_.starts_with(prefix);
  rest_.remove_prefix(found ? prefix.size() : 0);
  return found;
}

std::uint32_t Arguments::number() {
  std::uint32_t value = 0;
  const auto [end, error] = std::from_chars(rest_.data(), rest_.data() + rest_.size(), value, 16);
  if (error != std::errc{}) {
    throw Malformed{};
  }
  rest_.remove_prefix(static_cast<std::size_t>(end - rest_.data()));
  return value;
}

std::uint32_t Arguments::number_before(char separator) {
  const std::uint32_t value = number();
  if (!skip({&separator, 1})) {
    throw Malformed{};
  }
  return value;
}

std::vector<std::uint8_t> Arguments::hex_bytes() {
  std::vector<std::uint8_t> bytes;
  for (; !rest_.empty(); rest_.remove_prefix(2)) {
    const std::optional<std::uint8_t> byte = byte_from_hex(rest_.substr(0, 2));
    if (!byte) {
      throw Malformed{};
    }
    bytes.push_back(*byte);
  }
  return bytes;
}

std::vector<std::uint8_t> Arguments::raw_bytes() {
  const std::string_view bytes = std::exchange(rest_, {});
  return {bytes.begin(), bytes.end()};
}

}  // namespace srsim::gdb
