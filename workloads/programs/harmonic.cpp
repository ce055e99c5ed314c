// SPDX-License-Identifier: MIT
// 1 + 1/2 + 1/3 + ..., summed in order: Table I of M. Mikaitis, arXiv:2001.01501.
#include "scheduled.hpp"

struct HarmonicState {
  uint32_t sum;
  uint32_t done;
  uint32_t last;
};
extern "C" const Kernels<HarmonicState> harmonic_kernels;

namespace {

enum class Format { kS1615, kS87, kBinary64, kBinary32, kBinary16 };

srsim_option format_option =
    SRSIM_CHOICE("format", "s16.15|s8.7|binary64|binary32|binary16", "of the sum (default s16.15)");
srsim_option terms_option =
    SRSIM_NUMBER("terms", 5000000, 1, 1'000'000'000'000, "the last i (default 5000000)");
srsim_option curve_option =
    SRSIM_CHOICE("curve", "no|yes", "also print the sum at i = 1, 2, 5, 10, 20, ...");

// The addend is u0.32.
struct S1615 {
  static constexpr unsigned kFractionBits = 15;
  static constexpr unsigned kBits = 32 - kFractionBits;
  // floor(2^32 / i), with a 32-bit division.
  static ALWAYS_INLINE uint32_t addend(uint32_t i) { return (0 - i) / i + 1; }
  static uint32_t addend(uint64_t i) { return static_cast<uint32_t>((uint64_t{1} << 32) / i); }
  static ALWAYS_INLINE uint32_t on_unit(uint32_t addend, rounder_mode mode) {
    return rounder_u32_to_u32(addend, mode);
  }
};

// The addend is u0.16.
struct S87 {
  static constexpr unsigned kFractionBits = 7;
  static constexpr unsigned kBits = 16 - kFractionBits;
  template <class Index>
  static ALWAYS_INLINE uint32_t addend(Index i) {
    return static_cast<uint32_t>(65536 / i);
  }
  static ALWAYS_INLINE uint32_t on_unit(uint32_t addend, rounder_mode mode) {
    return rounder_u16_to_u16(rounder_as_u16_(addend), mode);
  }
};

template <class Fixed, class Rounding>
struct FixedSum {
  Rounding rounding;
  uint32_t raw = 1u << Fixed::kFractionBits;

  template <class Index>
  ALWAYS_INLINE void add_term(Index i) {
    if constexpr (Rounding::kOnUnit) {
      raw += Fixed::on_unit(Fixed::addend(i), Rounding::kMode);
    } else {
      raw = soft_add_u32(raw, Fixed::addend(i), Fixed::kBits, rounding.word());
    }
  }
  double value() const { return static_cast<double>(raw) / (1u << Fixed::kFractionBits); }
};

// `Wide` holds the results of operations before they are rounded to `Stored`. For binary16 it is
// binary32, which has enough bits for the two roundings to equal one.
template <class Stored, class Wide = Stored>
struct FloatSum {
  Stored sum = 1;
  uint64_t converged_at = 0;

  template <class Index>
  ALWAYS_INLINE void add_term(Index i) {
    const auto addend = static_cast<Stored>(1 / static_cast<Wide>(i));
    const auto next = static_cast<Stored>(static_cast<Wide>(sum) + static_cast<Wide>(addend));
    if (converged_at == 0 && next == sum) {
      converged_at = i;
    }
    sum = next;
  }
  double value() const { return sum; }
};

// Adds the terms after `done`, through `last`. It works on a copy, which can live in registers.
template <class Sum, class Index>
NOINLINE void add_compiled(Sum& total, Index done, Index last) {
  Sum sum = total;
  SRSIM_BEGIN("sum");
  Index i = done;
  do {
    ++i;
    SRSIM_KEEP(i);  // or GCC keeps the old i too, to negate with
    sum.add_term(i);
  } while (i != last);
  total = sum;
  SRSIM_END("sum");
}

template <class Sum>
void add_terms(Sum& sum, uint32_t done, uint32_t last) {
  add_compiled(sum, done, last);
}

// A kernel takes four terms at a time, and no power of two.
template <class Rounding, class = std::enable_if_t<kHasKernel<Rounding>>>
void add_terms(FixedSum<S1615, Rounding>& sum, uint32_t done, uint32_t last) {
  while (done != last) {
    const uint32_t before_power = UINT32_MAX >> __builtin_clz(done);
    const uint32_t turns = ((last < before_power ? last : before_power) - done) / 4;
    HarmonicState state{sum.raw, done, done + 4 * turns};
    if (wants_scheduled() && turns != 0) {
      SRSIM_BEGIN("sum");
      run_kernel(harmonic_kernels, state, sum.rounding);  // it never gives up
      SRSIM_END("sum");
      sum.raw = state.sum;
    } else {
      state.last = wants_scheduled() ? done + 1 : last;
      add_compiled(sum, done, state.last);
    }
    done = state.last;
  }
}

// Only the terms from 2^32 on pay for a 64-bit i.
template <class Sum>
void add_any_terms(Sum& sum, uint64_t done, uint64_t last) {
  const uint64_t last_narrow = last < UINT32_MAX ? last : UINT32_MAX;
  if (done < last_narrow) {
    add_terms(sum, static_cast<uint32_t>(done), static_cast<uint32_t>(last_narrow));
    done = last_narrow;
  }
  if (done < last) {
    add_compiled(sum, done, last);
  }
}

template <class Sum>
void add_all_terms(Sum& sum) {
  const uint64_t terms = terms_option.value;
  uint64_t done = 1;
  if (curve_option.value != 0) {
    for (uint64_t stop = 1, step = 2; stop <= terms; stop = stop * (step++ % 3 == 0 ? 5 : 4) / 2) {
      add_any_terms(sum, done, stop);
      done = stop;
      srsim_print("sum_at_");  // srsim_metric_at() takes 32 bits
      srsim_print_int(static_cast<int64_t>(done));
      srsim_metric_real("", sum.value());
    }
  }
  add_any_terms(sum, done, terms);
}

// What a narrow adder adds below its width, in effect: 0, a half with carry_in, or just less if it
// is unbiased. No register tells. So round residuals that, with the next word, only that can lift.
uint32_t added_below(unsigned adder_bits) {
  const uint32_t lowest = 1u << (32 - adder_bits);
  rounder_set_bits(32);
  for (uint32_t added = lowest / 2; added >= lowest / 2 - 1; --added) {
    rounder_state state;
    uint32_t complement;
    do {  // until a tie would go down to even
      state = rounder_get_state();
      complement = soft_narrow_word(~rounder_random(), adder_bits, false);
    } while ((complement & lowest) != 0);
    rounder_set_state(state);
    if (rounder_u32_to_u32(complement + lowest - added, ROUNDER_SR) != 0) {
      return added;
    }
  }
  return 0;
}

// The word most apt to round up.
uint32_t highest_word(unsigned bits) {
  const auto mode = chosen<Mode>(mode_option);
  if (mode != Mode::kSr) {
    return mode == Mode::kRn ? SOFT_NEAREST : SOFT_DOWN;
  }
  const unsigned adder_bits = chosen<Impl>(impl_option) == Impl::kAccel ? rounder_adder_bits() : 32;
  return soft_narrow_word(UINT32_MAX, adder_bits, false) |
         (adder_bits < bits ? added_below(adder_bits) : 0);
}

// The first i whose addend can only round to 0, or 0 if there is none among the terms.
template <class Fixed>
uint64_t fixed_convergence() {
  const uint32_t word = highest_word(Fixed::kBits);
  const auto vanishes = [word](uint64_t i) {
    return i > 1 && soft_u32_to_u32(Fixed::addend(i), Fixed::kBits, word) == 0;
  };
  uint64_t low = 1;
  uint64_t high = terms_option.value;
  if (!vanishes(high)) {
    return 0;
  }
  while (high - low > 1) {
    const uint64_t middle = low + (high - low) / 2;
    (vanishes(middle) ? high : low) = middle;
  }
  return high;
}

void report(double sum, uint64_t converged_at) {
  srsim_metric_real("sum", sum);
  srsim_metric("additions", static_cast<int64_t>(terms_option.value - 1));
  if (converged_at != 0) {
    srsim_metric("converged_at", static_cast<int64_t>(converged_at));
  }
}

template <class Fixed>
void run_fixed() {
  with_rounding([](auto rounding) {
    if constexpr (rounding.kOnUnit) {
      rounder_set_bits(Fixed::kBits);
    }
    FixedSum<Fixed, decltype(rounding)> sum{rounding};
    add_all_terms(sum);
    srsim_metric("raw", sum.raw);
    report(sum.value(), fixed_convergence<Fixed>());
  });
}

template <class Sum>
void run_float() {
  note_ignored_rounding();
  Sum sum;
  add_all_terms(sum);
  report(sum.value(), sum.converged_at);
}

}  // namespace

int main(int argc, char** argv) {
  srsim_option* const options[] = {&format_option, &mode_option, &impl_option,  &code_option,
                                   &terms_option,  &seed_option, &curve_option, nullptr};
  srsim_parse_options(argc, argv, options);
  note_unless_scheduled(chosen<Format>(format_option) == Format::kS1615);
  switch (chosen<Format>(format_option)) {
    case Format::kS1615:
      run_fixed<S1615>();
      break;
    case Format::kS87:
      run_fixed<S87>();
      break;
    case Format::kBinary64:
      run_float<FloatSum<double>>();
      break;
    case Format::kBinary32:
      run_float<FloatSum<float>>();
      break;
    case Format::kBinary16:
      run_float<FloatSum<__fp16, float>>();
      break;
  }
}
