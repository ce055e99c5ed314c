// SPDX-License-Identifier: MIT
// A long s16.15 dot product, and its error against the exact one as it grows.
#include "scheduled.hpp"

struct Pair {
  int32_t x;
  int32_t y;
};

struct DotState {
  const Pair* first;
  const Pair* end;
  uint32_t sum;  // of these pairs alone
};
extern "C" const Kernels<DotState> dot_kernels;

namespace {

enum class Inputs { kUniform, kSmall, kLarge };

srsim_option length_option =
    SRSIM_NUMBER("length", 65536, 1, 1 << 24, "how many products (default 65536)");
srsim_option inputs_option =
    SRSIM_CHOICE("inputs", "uniform|small|large",
                 "factors in [-1, 1) (default); in [0, 1/256), so that each product is below half "
                 "of the sum's last place; or in [-512, 512), so that many saturate");
srsim_option sum_option = SRSIM_CHOICE(
    "sum", "narrow|wide", "round each product (default), or keep 64 bits and round once");
srsim_option data_seed_option =
    SRSIM_NUMBER("data_seed", 0, 0, UINT32_MAX, "selects the vectors (default 0)");

constexpr unsigned kFractionBits = 15;

// The vectors do not fit in memory, so they are made a block at a time, outside the region.
constexpr uint32_t kBlockSize = 1024;
Pair block[kBlockSize];

// Returns the block's exact sum of products.
NOINLINE int64_t fill_block(Lcg& random, uint32_t count) {
  const auto factor = [&random, inputs = chosen<Inputs>(inputs_option)] {
    const uint32_t word = random.word();
    return inputs == Inputs::kSmall
               ? static_cast<int32_t>(word >> 25)
               : static_cast<int32_t>(word) >> (inputs == Inputs::kLarge ? 7 : 16);
  };
  int64_t exact = 0;
  for (uint32_t i = 0; i < count; ++i) {
    block[i] = {factor(), factor()};
    exact += int64_t{block[i].x} * block[i].y;
  }
  return exact;
}

template <class Rounding>
ALWAYS_INLINE int32_t rounded(int64_t x, Rounding& rounding) {
  if constexpr (Rounding::kOnUnit) {
    return rounder_s64_to_s32(x, Rounding::kMode);
  } else {
    return soft_s64_to_s32(x, kFractionBits, rounding.word());
  }
}

template <class Rounding>
struct NarrowSum {
  Rounding rounding;
  uint32_t sum = 0;  // it wraps
  ALWAYS_INLINE void add(Pair pair) {
    sum += static_cast<uint32_t>(rounded(int64_t{pair.x} * pair.y, rounding));
  }
  int32_t raw() const { return static_cast<int32_t>(sum); }

  NOINLINE bool add_scheduled(uint32_t count) {
    DotState state{block, block + count, 0};
    SRSIM_BEGIN("dot");
    const bool done = run_kernel(dot_kernels, state, rounding);
    sum += done ? state.sum : 0;
    SRSIM_END("dot");
    return done;
  }
};

template <class Rounding>
struct WideSum {
  Rounding rounding;
  int64_t sum = 0;
  ALWAYS_INLINE void add(Pair pair) { sum += int64_t{pair.x} * pair.y; }
  int32_t raw() { return rounded(sum, rounding); }
  bool add_scheduled(uint32_t /*count*/) { return false; }
};

template <class Sum>
NOINLINE void add_block(Sum& total, uint32_t count) {
  Sum sum = total;  // so that it can live in registers
  const Pair* pair = block;
  const Pair* const end = block + count;
  SRSIM_BEGIN("dot");
  do {
    sum.add(*pair);
  } while (++pair != end);
  total = sum;
  SRSIM_END("dot");
}

// In units of the sum's last place.
double error_ulps(int32_t raw, int64_t exact) {
  return static_cast<double>(int64_t{raw} * (1 << kFractionBits) - exact) / (1 << kFractionBits);
}

template <class Sum>
void run(Sum sum) {
  const uint32_t length = number(length_option);
  Lcg random(number(data_seed_option));
  int64_t exact = 0;
  int32_t raw = 0;
  for (uint32_t done = 0, stop = 1; done < length; stop *= 4) {
    const uint32_t last = stop < length ? stop : length;
    while (done < last) {
      const uint32_t count = last - done < kBlockSize ? last - done : kBlockSize;
      exact += fill_block(random, count);
      if (!(wants_scheduled() && count % 4 == 0 && sum.add_scheduled(count))) {
        add_block(sum, count);
      }
      done += count;
    }
    raw = sum.raw();
    srsim_metric_at("error_ulps", done, error_ulps(raw, exact));
  }
  srsim_metric("length", length);
  srsim_metric("raw", raw);
  srsim_metric_real("dot", static_cast<double>(raw) / (1 << kFractionBits));
  srsim_metric_real("error_ulps", error_ulps(raw, exact));
}

}  // namespace

int main(int argc, char** argv) {
  srsim_option* const options[] = {&mode_option,   &impl_option,      &code_option,
                                   &length_option, &inputs_option,    &sum_option,
                                   &seed_option,   &data_seed_option, nullptr};
  srsim_parse_options(argc, argv, options);
  note_unless_scheduled(sum_option.value == 0);
  with_rounding([](auto rounding) {
    if constexpr (rounding.kOnUnit) {
      rounder_set_bits(kFractionBits);
    }
    if (sum_option.value == 0) {
      run(NarrowSum<decltype(rounding)>{rounding});
    } else {
      run(WideSum<decltype(rounding)>{rounding});
    }
  });
}
