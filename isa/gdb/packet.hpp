#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

// The framing and the encodings of GDB's remote serial protocol.

namespace srsim::gdb {

inline constexpr std::size_t kMaxPacketBytes = 16384;

struct Message {
  enum class Kind {
    kPacket,
    kDamaged,  // the checksum is wrong
    kTooLong,
    kResend,
    kInterrupt,
  };
  Kind kind = Kind::kPacket;
  /// A packet's contents, with its escapes undone.
  std::string payload{};
};

/// Finds the messages in a stream of bytes. It holds at most one packet's worth.
class PacketReader {
 public:
  /// The message that this byte completes, if any.
  std::optional<Message> feed(char byte);

 private:
  enum class Place { kBetween, kPayload, kEscape, kChecksum };

  void keep(char byte);
  Message finish();

  Place place_ = Place::kBetween;
  std::string payload_;
  std::string checksum_;
  std::uint8_t sum_ = 0;
};

/// "$payload#checksum", with escapes.
std::string frame_packet(std::string_view payload);

std::string to_hex(std::span<const std::uint8_t> bytes);
std::string text_to_hex(std::string_view text);

/// A packet's arguments are not what its command takes.
struct Malformed {};

/// Reads a packet's arguments from left to right. Each reader throws Malformed.
class Arguments {
 public:
  explicit Arguments(std::string_view text) : rest_(text) {}

  bool empty() const { return rest_.empty(); }
  /// Passes over `prefix` if it comes next.
  bool skip(std::string_view prefix);
  std::uint32_t number();
  std::uint32_t number_before(char separator);
  /// These two take all that is left.
  std::vector<std::uint8_t> hex_bytes();
  std::vector<std::uint8_t> raw_bytes();

 private:
  std::string_view rest_;
};

}  // namespace srsim::gdb
