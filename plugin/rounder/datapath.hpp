#pragma once

#include <algorithm>
#include <cstdint>

// The datapath of M. Mikaitis, "Stochastic Rounding: Algorithms and Hardware Accelerator",
// section V: split the argument, add a random word to the residual, add the carry, saturate.

namespace srsim::rounder {

enum class Format { k64To32, k32To32, k32To16, k16To16, kBfloat16 };
enum class Mode { kStochastic, kNearest };
enum class Bfloat16Overflow { kSaturate, kInfinity };

/// What the address of an access selects.
struct Slot {
  Format format = Format::k64To32;
  Mode mode = Mode::kStochastic;
  bool is_unsigned = false;

  constexpr unsigned argument_bits() const {
    return format == Format::k64To32 ? 64 : format == Format::k16To16 ? 16 : 32;
  }
  constexpr unsigned result_bits() const { return format <= Format::k32To32 ? 32 : 16; }
};

/// What is fixed when the hardware is built.
struct Design {
  unsigned adder_bits = 32;
  bool carry_in = false;
  Bfloat16Overflow bfloat16_overflow = Bfloat16Overflow::kSaturate;
  bool unbiased = false;
};

struct Split {
  std::int64_t kept = 0;
  std::uint32_t residual = 0;  // left-aligned
};

struct Rounding {
  /// Not yet saturated; or a bfloat16's bits.
  std::int64_t value = 0;
  std::uint32_t residual = 0;
  bool up = false;
};

/// The low bits of `raw` that the slot takes, extended by its signedness.
constexpr std::uint64_t extend(Slot slot, std::uint64_t raw) {
  const unsigned unused = 64 - slot.argument_bits();
  return slot.is_unsigned
             ? raw << unused >> unused
             : static_cast<std::uint64_t>(static_cast<std::int64_t>(raw << unused) >> unused);
}

/// n is 1..32.
constexpr Split split(std::uint64_t argument, bool is_unsigned, unsigned n) {
  return {is_unsigned ? static_cast<std::int64_t>(argument >> n)
                      : static_cast<std::int64_t>(argument) >> n,
          static_cast<std::uint32_t>(argument << (32 - n))};
}

/// Rounds the residual to the adder's width: down, to nearest with ties up, or with ties to even.
/// These are SRFF, SRF and SRC of A. Fitzgibbon and S. Felix, arXiv:2504.20634.
constexpr bool adder_carry(const Design& design, std::uint32_t residual) {
  if (!design.carry_in && !design.unbiased) {
    return false;
  }
  constexpr std::uint32_t kHalf = 0x80000000;
  const auto ignored = static_cast<std::uint32_t>(std::uint64_t{residual} << design.adder_bits);
  const bool is_even = (residual >> (32 - design.adder_bits) & 1) == 0;
  return design.unbiased && is_even ? ignored > kHalf : ignored >= kHalf;
}

constexpr bool rounds_up(const Design& design, Mode mode, std::uint32_t residual,
                         std::uint32_t random) {
  if (mode == Mode::kNearest) {
    return residual >> 31 != 0;
  }
  if (design.adder_bits == 32) [[likely]] {  // nothing lies below it, to drop or to carry in
    return random > ~residual;
  }
  const unsigned dropped = 32 - design.adder_bits;
  const std::uint64_t sum = std::uint64_t{residual >> dropped} + (random >> dropped) +
                            (adder_carry(design, residual) ? 1 : 0);
  return sum >> design.adder_bits != 0;
}

constexpr Rounding round_fixed(const Design& design, Slot slot, std::uint64_t raw, unsigned n,
                               std::uint32_t random) {
  const auto [kept, residual] = split(extend(slot, raw), slot.is_unsigned, n);
  const bool up = rounds_up(design, slot.mode, residual, random);
  // The one sum that would overflow saturates in every slot all the same.
  return {std::min(kept, INT64_MAX - 1) + (up ? 1 : 0), residual, up};
}

constexpr Rounding round_bfloat16(const Design& design, Mode mode, std::uint32_t binary32,
                                  std::uint32_t random) {
  constexpr std::uint32_t kInfinity = 0x7F80;
  constexpr std::uint32_t kQuiet = 0x0040;
  const std::uint32_t sign = (binary32 >> 16) & 0x8000;
  const std::uint32_t kept = (binary32 >> 16) & 0x7FFF;
  const std::uint32_t residual = binary32 << 16;
  if (kept >= kInfinity) {
    const bool is_nan = kept != kInfinity || residual != 0;
    return {sign | kept | (is_nan ? kQuiet : 0), 0, false};
  }
  const bool up = rounds_up(design, mode, residual, random);
  const bool saturates = design.bfloat16_overflow == Bfloat16Overflow::kSaturate;
  return {sign | std::min(kept + (up ? 1 : 0), saturates ? kInfinity - 1 : kInfinity), residual,
          up};
}

/// The latch, brought into the range of the slot that is read.
constexpr std::int64_t saturate(Slot slot, std::int64_t value) {
  const std::int64_t span = std::int64_t{1} << slot.result_bits();
  const std::int64_t least = slot.is_unsigned || slot.format == Format::kBfloat16 ? 0 : -span / 2;
  return std::clamp(value, least, least + span - 1);
}

}  // namespace srsim::rounder
