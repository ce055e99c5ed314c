#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

// The rounding unit from its specification, sharing nothing with the model: fixed point by
// division of 128-bit integers, and bfloat16 by arithmetic on real values.

namespace srsim::test::reference {

__extension__ using Wide = __int128;

// The register map of version 1, which must never change.
inline constexpr std::uint32_t kConfig = 0x000;
inline constexpr std::uint32_t kInfo = 0x004;
inline constexpr std::uint32_t kPrngOut = 0x020;
inline constexpr std::uint32_t kPrngX = 0x024;
inline constexpr std::uint32_t kPrngY = 0x028;
inline constexpr std::uint32_t kPrngZ = 0x02C;
inline constexpr std::uint32_t kPrngW = 0x030;
inline constexpr std::uint32_t kPrngC = 0x034;

enum Format : unsigned { k64To32, k32To32, k32To16, k16To16, kBfloat16 };
enum Mode : unsigned { kSr, kRn };
enum Sign : unsigned { kSigned, kUnsigned };

struct Slot {
  unsigned format = k64To32;
  unsigned mode = kSr;
  unsigned sign = kSigned;

  std::uint32_t offset() const { return 0x100 + 0x20 * format + 0x10 * mode + 0x8 * sign; }
};

inline std::vector<Slot> all_slots() {
  std::vector<Slot> slots;
  for (unsigned i = 0; i < 20; ++i) {
    if (i / 4 != kBfloat16 || i % 2 == kSigned) {
      slots.push_back({i / 4, i / 2 % 2, i % 2});
    }
  }
  return slots;
}

struct Design {
  unsigned adder_bits = 32;
  bool carry_in = false;
  bool to_infinity = false;
  bool unbiased = false;
};

/// Whether the fraction `remainder / divisor` of a step is rounded up.
inline bool goes_up(const Design& design, unsigned mode, Wide remainder, Wide divisor,
                    std::uint32_t random) {
  if (mode == kRn) {
    return 2 * remainder >= divisor;
  }
  // The carry-in rounds the fraction to the adder's precision; without it, it is cut off.
  const Wide levels = Wide{1} << design.adder_bits;
  Wide share = (2 * remainder * levels + (design.carry_in ? divisor : 0)) / (2 * divisor);
  if (design.unbiased) {  // the host rounds ties to even, and the quotient is exact
    share = std::llrint(static_cast<double>(remainder * levels) / static_cast<double>(divisor));
  }
  return share + (random * levels >> 32) >= levels;
}

inline Wide unsaturated(const Design& design, Slot slot, std::uint64_t raw, unsigned n,
                        std::uint32_t random) {
  const Wide range = Wide{1} << (slot.format == k64To32 ? 64 : slot.format == k16To16 ? 16 : 32);
  Wide x = raw % range;
  if (slot.sign == kSigned && 2 * x >= range) {
    x -= range;
  }
  const Wide divisor = Wide{1} << n;
  const Wide remainder = (x % divisor + divisor) % divisor;
  return (x - remainder) / divisor +
         (goes_up(design, slot.mode, remainder, divisor, random) ? 1 : 0);
}

inline std::uint32_t saturated(Slot slot, Wide value) {
  const Wide range = Wide{1} << (slot.format <= k32To32 ? 32 : 16);
  const Wide least = slot.sign == kSigned ? -range / 2 : 0;
  const Wide most = least + range - 1;
  return static_cast<std::uint32_t>(value < least ? least : value > most ? most : value);
}

inline std::uint32_t bfloat16(const Design& design, unsigned mode, std::uint32_t bits,
                              std::uint32_t random) {
  const auto value = std::bit_cast<float>(bits);
  if (!std::isfinite(value)) {
    return bits >> 16 | (std::isnan(value) ? 0x40 : 0);
  }
  const double magnitude = std::fabs(value);
  const double step = std::ldexp(1, (magnitude < 0x1p-126 ? -126 : std::ilogb(magnitude)) - 7);
  const double steps = std::floor(magnitude / step);
  const auto remainder = static_cast<Wide>((magnitude / step - steps) * 0x1p40);
  const double rounded =
      (steps + (goes_up(design, mode, remainder, Wide{1} << 40, random) ? 1 : 0)) * step;
  const float too_large = design.to_infinity ? INFINITY : 0x1.FEp127F;
  const float result = rounded >= 0x1p128 ? too_large : static_cast<float>(rounded);
  return std::bit_cast<std::uint32_t>(std::copysign(result, value)) >> 16;
}

/// What a read of the slot gives after `raw` was written to it.
inline std::uint32_t result(const Design& design, Slot slot, std::uint64_t raw, unsigned n,
                            std::uint32_t random) {
  return slot.format == kBfloat16
             ? bfloat16(design, slot.mode, static_cast<std::uint32_t>(raw), random)
             : saturated(slot, unsaturated(design, slot, raw, n, random));
}

}  // namespace srsim::test::reference
