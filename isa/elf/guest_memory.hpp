#pragma once

#include <cstdint>
#include <optional>

#include "srsim/memmap/bus.hpp"

namespace srsim {

/// How many of the `size` bytes from `address` on lie in memory, up to the first that does not.
std::uint32_t mapped_length(const Bus& bus, std::uint32_t address, std::uint32_t size);

/// Empty outside memory. No device is reached.
std::optional<std::uint16_t> peek_halfword(const Bus& bus, std::uint32_t address);
std::optional<std::uint32_t> peek_word(const Bus& bus, std::uint32_t address);

constexpr std::uint32_t little_endian_word(const std::uint8_t* bytes) {
  return std::uint32_t{bytes[0]} | std::uint32_t{bytes[1]} << 8 | std::uint32_t{bytes[2]} << 16 |
         std::uint32_t{bytes[3]} << 24;
}

constexpr void store_little_endian_word(std::uint8_t* bytes, std::uint32_t value) {
  for (unsigned i = 0; i < 4; ++i) {
    bytes[i] = static_cast<std::uint8_t>(value >> (8 * i));
  }
}

}  // namespace srsim
