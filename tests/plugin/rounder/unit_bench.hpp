#pragma once

#include <random>

#include "plugin/bench.hpp"
#include "plugin/rounder/reference.hpp"

namespace srsim::test {

/// Every device type that implements the rounding unit.
inline auto unit_types() {
#ifdef SRSIM_HAVE_RTL
  return testing::Values("rounder", "rounder-rtl");
#else
  return testing::Values("rounder");
#endif
}

inline Options options_of(const reference::Design& design) {
  return {{"adder_bits", std::to_string(design.adder_bits)},
          {"carry_in", design.carry_in ? "true" : "false"},
          {"unbiased", design.unbiased ? "true" : "false"},
          {"bf16_overflow", design.to_infinity ? "infinity" : "saturate"}};
}

/// Of any magnitude and either sign, and often at or beside a tie, a limit or a non-finite float.
inline std::uint64_t awkward_argument(std::mt19937_64& random) {
  const auto power = [&] { return std::uint64_t{1} << random() % 64; };
  const std::uint64_t kind = random() % 8;
  if (kind == 0) {
    return 0x7F7F0000 + random() % 0x20000 + (random() % 2 << 31);
  }
  std::uint64_t value = kind < 4 ? power() : random() % power();
  if (kind < 4) {
    value -= random() % 2 * power();
    value += random() % 3 - 1;
  }
  return random() % 2 == 0 ? value : -value;
}

struct UnitBench : Bench {
  using Bench::Bench;

  void start(reference::Slot slot, std::uint64_t argument) {
    write(slot.offset(), static_cast<std::uint32_t>(argument));
    if (slot.format == reference::k64To32) {
      write(slot.offset() + 4, static_cast<std::uint32_t>(argument >> 32));
    }
  }
  std::uint32_t round(reference::Slot slot, std::uint64_t argument) {
    start(slot, argument);
    return read(slot.offset());
  }
  void set_bits(unsigned n) { write(reference::kConfig, n - 1); }
  std::uint32_t next_word() const { return device.peek(reference::kPrngOut, 4).value_or(0); }
  /// For jkiss32, whose output is X plus terms that do not depend on X.
  void force_word(std::uint32_t word) {
    write(reference::kPrngX, read(reference::kPrngX) + word - next_word());
  }
};

}  // namespace srsim::test
