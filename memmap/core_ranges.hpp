#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace srsim::maps {

/// A stretch of addresses. Its end may be 2^32.
struct AddressRange {
  std::uint64_t base = 0;
  std::uint64_t size = 0;

  constexpr std::uint64_t end() const { return base + size; }
  constexpr bool holds(std::uint64_t address) const { return base <= address && address < end(); }
  constexpr bool overlaps(const AddressRange& other) const {
    return base < other.end() && other.base < end();
  }
};

struct CoreRange {
  AddressRange range;
  std::string_view purpose;
};

/// What the processor answers itself, so that a map can put nothing there.
inline constexpr std::array<CoreRange, 3> kCoreRanges = {{
    {{0x22000000, 32 << 20}, "bit-band alias of 0x20000000"},
    {{0x42000000, 32 << 20}, "bit-band alias of 0x40000000"},
    {{0xE0000000, 1 << 20}, "private peripheral bus"},
}};

/// The processor's own peripherals in traces and results, and `cpu` in `--set`.
inline constexpr std::array<std::string_view, 4> kCoreNames = {"cpu", "scs", "dwt", "itm"};

}  // namespace srsim::maps
