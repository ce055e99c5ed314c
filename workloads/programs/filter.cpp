// SPDX-License-Identifier: MIT
// A one-pole low-pass filter in Q15, y += alpha (x - y), and its distance from the exact one.
// Besides rounding, it can carry each residual into the next sample: error feedback.
#include <math.h>

#include "scheduled.hpp"

// A level is an output times 2^16, plus twice the residual that error feedback carries.
struct FilterState {
  const int16_t* input;
  const int16_t* end;
  int16_t* output;
  int32_t alpha;
  int32_t level;
};
extern "C" const Kernels<FilterState> filter_kernels;
extern "C" bool filter_feedback(FilterState*);

namespace {

srsim_option samples_option =
    SRSIM_NUMBER("samples", 16384, 1, 1 << 24, "how many to filter (default 16384)");
srsim_option alpha_option =
    SRSIM_NUMBER("alpha", 64, 1, 16383, "the filter's gain, over 32768 (default 64)");

constexpr unsigned kFractionBits = 15;
constexpr int32_t kOne = 1 << kFractionBits;

constexpr uint32_t kBlockSize = 1024;
alignas(4) int16_t inputs[kBlockSize];
alignas(4) int16_t outputs[kBlockSize];

// 300 + 200 sin(i / 1000), by a recurrence that gives the same bits with any C library.
struct Signal {
  double sine = 0;
  double before = -0.0009999998333333417;

  int16_t next() {
    const double now = sine;
    sine = 1.9999990000000833 * now - before;
    before = now;
    return static_cast<int16_t>(300 + 200 * now);
  }
};

struct Feedback : InSoftware {};

template <class Rounding>
NOINLINE void filter_block(FilterState& state, Rounding& shared) {
  Rounding rounding = shared;  // so that a generator can live in registers
  const int16_t* input = state.input;
  const int16_t* const end = state.end;
  int16_t* output = state.output;
  const int32_t alpha = state.alpha;
  int32_t y = state.level >> 16;
  int32_t residual = (state.level & 0xFFFF) / 2;
  SRSIM_BEGIN("filter");
  do {
    // The sum has room for what is added below its last place, and the result cannot saturate.
    if constexpr (Rounding::kOnUnit) {
      y = rounder_s32_to_s16((kOne - alpha) * y + alpha * *input, Rounding::kMode);
    } else if constexpr (std::is_same_v<Rounding, Feedback>) {
      int32_t sum = residual + alpha * *input;
      SRSIM_KEEP(sum);  // or GCC adds the residual by itself
      sum += (kOne - alpha) * y;
      residual = sum & (kOne - 1);
      y = sum >> kFractionBits;
    } else {
      const int32_t sum = soft_biased_product_(alpha, *input, kFractionBits, rounding.word());
      y = (sum + (kOne - alpha) * y) >> kFractionBits;
    }
    *output++ = static_cast<int16_t>(y);
  } while (++input != end);
  shared = rounding;
  SRSIM_END("filter");
  state.level = y * 65536 + 2 * residual;
}

template <class Rounding>
NOINLINE bool filter_scheduled(FilterState& state, Rounding& rounding) {
  SRSIM_BEGIN("filter");
  const bool done = std::is_same_v<Rounding, Feedback>
                        ? filter_feedback(&state)
                        : run_kernel(filter_kernels, state, rounding);
  SRSIM_END("filter");
  return done;
}

template <class Rounding>
void run(Rounding rounding) {
  if constexpr (Rounding::kOnUnit) {
    rounder_set_bits(kFractionBits);
  }
  const uint32_t samples = number(samples_option);
  // Error feedback starts with half a last place, so that it rounds and does not truncate.
  FilterState state{inputs, inputs, outputs, static_cast<int32_t>(alpha_option.value), kOne};
  const double gain = static_cast<double>(state.alpha) / kOne;
  Signal signal;
  double exact = 0;
  double squares = 0;
  uint32_t checksum = 0;
  for (uint32_t done = 0; done < samples; done += kBlockSize) {
    const uint32_t count = samples - done < kBlockSize ? samples - done : kBlockSize;
    for (uint32_t i = 0; i < count; ++i) {
      inputs[i] = signal.next();
    }
    state.end = inputs + count;
    if (!(wants_scheduled() && count % 4 == 0 && filter_scheduled(state, rounding))) {
      filter_block(state, rounding);
    }
    for (uint32_t i = 0; i < count; ++i) {
      exact += gain * (inputs[i] - exact);
      squares += (outputs[i] - exact) * (outputs[i] - exact);
      checksum = checksum * 31 + static_cast<uint16_t>(outputs[i]);
    }
  }
  srsim_metric("samples", samples);
  srsim_metric("checksum", checksum);
  srsim_metric_real("error_ulps", sqrt(squares / samples));
}

}  // namespace

int main(int argc, char** argv) {
  mode_option.choices = "sr|rn|rd|feedback";
  mode_option.help =
      "round stochastically (default), to nearest, down, or with error feedback; the last two need "
      "no unit";
  srsim_option* const options[] = {&mode_option,  &impl_option, &code_option, &samples_option,
                                   &alpha_option, &seed_option, nullptr};
  srsim_parse_options(argc, argv, options);
  note_unless_scheduled(true);
  if (chosen<Mode>(mode_option) == Mode::kFeedback) {
    run(Feedback{});
  } else {
    with_rounding([](auto rounding) { run(rounding); });
  }
}
