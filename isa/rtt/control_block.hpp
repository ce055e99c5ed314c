#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "srsim/memmap/bus.hpp"

// SEGGER's Real Time Transfer, as it lies in the guest's memory.
namespace srsim::rtt {

/// A control block starts with these bytes once it is ready.
inline constexpr std::string_view kIdentifier{"SEGGER RTT\0", 11};

/// One channel in one direction. It is empty when its offsets are equal, so one byte is never used.
struct Ring {
  static constexpr std::uint32_t kBytes = 24;

  static Ring at(const Bus& bus, std::uint32_t address);

  /// False if an offset lies outside the buffer, or the buffer outside memory.
  bool is_sound(const Bus& bus) const;
  /// True if the guest waits for room, and otherwise it drops what does not fit.
  bool blocks_when_full() const { return (flags & 3) == 2; }

  // These are for a sound ring.
  std::uint32_t distance(std::uint32_t from, std::uint32_t to) const {
    return to >= from ? to - from : size - from + to;
  }
  std::string contents(const Bus& bus) const;
  /// Replaces the contents. The text must be shorter than the buffer.
  void fill(Bus& bus, std::string_view text);
  void set_write_offset(Bus& bus, std::uint32_t offset);
  void set_read_offset(Bus& bus, std::uint32_t offset);

  std::uint32_t address = 0;
  std::uint32_t buffer = 0;
  std::uint32_t size = 0;  // 0 while the channel is not set up
  std::uint32_t write_offset = 0;
  std::uint32_t read_offset = 0;
  std::uint32_t flags = 0;
};

/// The identifier and two counts. The rings up to the host follow, and then those down from it.
struct ControlBlock {
  static constexpr std::uint32_t kHeaderBytes = 24;

  /// Nothing unless one is ready there.
  static std::optional<ControlBlock> at(const Bus& bus, std::uint32_t address);

  std::uint32_t size() const { return kHeaderBytes + (up_count + down_count) * Ring::kBytes; }
  Ring up(const Bus& bus, std::uint32_t channel) const {
    return Ring::at(bus, address + kHeaderBytes + channel * Ring::kBytes);
  }
  Ring down(const Bus& bus, std::uint32_t channel) const { return up(bus, up_count + channel); }

  std::uint32_t address = 0;
  std::uint32_t up_count = 0;
  std::uint32_t down_count = 0;
};

}  // namespace srsim::rtt
