// SPDX-License-Identifier: MIT
// Narrows an array of words to halfwords. It does nothing but round, which is the unit's best case.
#include "scheduled.hpp"

struct ConvertState {
  const uint32_t* input;
  const uint32_t* end;
  uint16_t* output;
};
extern "C" const Kernels<ConvertState> to_s16_kernels, to_bf16_kernels;

namespace {

srsim_option format_option =
    SRSIM_CHOICE("format", "s16|bfloat16", "s32 to s16 less 7 bits (default), or binary32 to this");
srsim_option length_option =
    SRSIM_NUMBER("length", 16384, 1, 1 << 24, "how many values (default 16384)");
srsim_option inputs_option =
    SRSIM_CHOICE("inputs", "typical|extreme", "none saturates (default), or any word may come");

constexpr uint32_t kBlockSize = 2048;
uint32_t inputs[kBlockSize];
alignas(4) uint16_t outputs[kBlockSize];

struct ToS16 {
  static constexpr unsigned kBits = 7;
  static constexpr const auto& kKernels = to_s16_kernels;
  static uint32_t typical(uint32_t word) {
    return static_cast<uint32_t>(static_cast<int32_t>(word) >> 11);
  }
  template <class Rounding>
  static ALWAYS_INLINE int32_t narrow(uint32_t x, Rounding& rounding) {
    if constexpr (Rounding::kOnUnit) {
      return rounder_s32_to_s16(static_cast<int32_t>(x), Rounding::kMode);
    } else {
      return soft_s32_to_s16(static_cast<int32_t>(x), kBits, rounding.word());
    }
  }
};

struct ToBfloat16 {
  static constexpr unsigned kBits = 16;
  static constexpr const auto& kKernels = to_bf16_kernels;
  static uint32_t typical(uint32_t word) { return word & 0xBFFFFFFF; }
  template <class Rounding>
  static ALWAYS_INLINE int32_t narrow(uint32_t x, Rounding& rounding) {
    if constexpr (Rounding::kOnUnit) {
      return rounder_f32_to_bf16(__builtin_bit_cast(float, x), Rounding::kMode);
    } else {
      return soft_f32_to_bf16(__builtin_bit_cast(float, x), rounding.word());
    }
  }
};

template <class Format, class Rounding>
NOINLINE void convert_block(uint32_t count, Rounding& shared) {
  Rounding rounding = shared;  // so that a generator can live in registers
  const uint32_t* input = inputs;
  uint16_t* output = outputs;
  SRSIM_BEGIN("convert");
  do {
    *output++ = static_cast<uint16_t>(Format::narrow(*input, rounding));
  } while (++input != inputs + count);
  shared = rounding;
  SRSIM_END("convert");
}

template <class Format, class Rounding>
NOINLINE bool convert_scheduled(uint32_t count, Rounding& rounding) {
  ConvertState state{inputs, inputs + count, outputs};
  SRSIM_BEGIN("convert");
  const bool done = run_kernel(Format::kKernels, state, rounding);
  SRSIM_END("convert");
  return done;
}

template <class Format, class Rounding>
void run(Rounding rounding) {
  if constexpr (Rounding::kOnUnit) {
    rounder_set_bits(Format::kBits);
  }
  const uint32_t length = number(length_option);
  Lcg random(0);
  uint32_t checksum = 0;
  for (uint32_t done = 0; done < length; done += kBlockSize) {
    const uint32_t count = length - done < kBlockSize ? length - done : kBlockSize;
    for (uint32_t i = 0; i < count; ++i) {
      inputs[i] = inputs_option.value == 0 ? Format::typical(random.word()) : random.word();
    }
    if (!(wants_scheduled() && count % 8 == 0 && convert_scheduled<Format>(count, rounding))) {
      convert_block<Format>(count, rounding);
    }
    for (uint32_t i = 0; i < count; ++i) {
      checksum = checksum * 31 + outputs[i];
    }
  }
  srsim_metric("length", length);
  srsim_metric("checksum", checksum);
}

}  // namespace

int main(int argc, char** argv) {
  srsim_option* const options[] = {&format_option, &mode_option,   &impl_option, &code_option,
                                   &length_option, &inputs_option, &seed_option, nullptr};
  srsim_parse_options(argc, argv, options);
  note_unless_scheduled(true);
  with_rounding([](auto rounding) {
    if (format_option.value == 0) {
      run<ToS16>(rounding);
    } else {
      run<ToBfloat16>(rounding);
    }
  });
}
