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

/// Each word here stands for one bit of the first MiB at the address with the same top four bits.
inline constexpr AddressRange kSramBitBand{0x22000000, 32 << 20};
inline constexpr AddressRange kPeripheralBitBand{0x42000000, 32 << 20};
inline constexpr AddressRange kPrivatePeripheralBus{0xE0000000, 1 << 20};

/// What the processor answers itself, so that a map can put nothing there.
inline constexpr std::array<CoreRange, 3> kCoreRanges = {{
    {kSramBitBand, "bit-band alias of 0x20000000"},
    {kPeripheralBitBand, "bit-band alias of 0x40000000"},
    {kPrivatePeripheralBus, "private peripheral bus"},
}};

/// The processor's own peripherals in traces and results.
inline constexpr std::string_view kItmName = "itm";
inline constexpr std::string_view kDwtName = "dwt";
inline constexpr std::string_view kScsName = "scs";
inline constexpr std::array kCoreDeviceNames{kItmName, kDwtName, kScsName};
/// Those, and `cpu` in `--set`.
inline constexpr std::array<std::string_view, 4> kCoreNames{"cpu", kScsName, kDwtName, kItmName};

}  // namespace srsim::maps
