// SPDX-License-Identifier: MIT
// Linear regression by stochastic gradient descent. The arithmetic is binary32; the weights are
// stored as bfloat16. Once an update is below half of a weight's last place, rounding to nearest
// discards it, and stochastic rounding keeps it on average.
#include <string.h>

#include "scheduled.hpp"

constexpr unsigned kFeatures = 16;

struct Sample {
  float x[kFeatures];
  float y;
};

struct SgdState {
  const Sample* first;
  const Sample* end;
  float learning_rate;
  uint16_t weights[kFeatures];
};
extern "C" const Kernels<SgdState> sgd_kernels;

namespace {

srsim_option format_option =
    SRSIM_CHOICE("format", "bfloat16|binary32", "of the weights (default bfloat16)");
srsim_option epochs_option =
    SRSIM_NUMBER("epochs", 64, 1, 1000000, "passes over the 256 samples (default 64)");
srsim_option rate_option = SRSIM_NUMBER(
    "rate", 1, 1, 65536, "the learning rate, over 256 (default 1); from about 100 it diverges");
srsim_option data_seed_option =
    SRSIM_NUMBER("data_seed", 0, 0, UINT32_MAX, "selects the samples (default 0)");

constexpr unsigned kSamples = 256;
constexpr float kNoise = 0x1p-5f;

Sample samples[kSamples];

float learning_rate() { return static_cast<float>(number(rate_option)) / 256; }

// Features are uniform in [-1, 1), and the true weights in [-2, 2).
void make_samples() {
  Lcg random(number(data_seed_option));
  const auto uniform = [&random] {
    return static_cast<float>(static_cast<int32_t>(random.word())) * 0x1p-31f;
  };
  float truth[kFeatures];
  for (float& weight : truth) {
    weight = 2 * uniform();
  }
  for (Sample& sample : samples) {
    sample.y = kNoise * uniform();
    for (unsigned i = 0; i < kFeatures; ++i) {
      sample.x[i] = uniform();
      sample.y += truth[i] * sample.x[i];
    }
  }
}

struct Binary32 {
  using Weight = float;
  static ALWAYS_INLINE float widen(float weight) { return weight; }
  ALWAYS_INLINE float narrow(float value) { return value; }
};

template <class Rounding>
struct Bfloat16 {
  using Weight = uint16_t;
  Rounding rounding;

  static ALWAYS_INLINE float widen(uint16_t weight) { return rounder_bf16_to_f32(weight); }
  ALWAYS_INLINE uint16_t narrow(float value) {
    if constexpr (Rounding::kOnUnit) {
      return rounder_f32_to_bf16(value, Rounding::kMode);
    } else {
      return soft_f32_to_bf16(value, rounding.word());
    }
  }
};

template <class Storage>
struct Model {
  Storage storage;
  typename Storage::Weight weights[kFeatures] = {};

  ALWAYS_INLINE float error(const Sample& sample) const {
    float prediction = 0;
    for (unsigned i = 0; i < kFeatures; ++i) {
      prediction += Storage::widen(weights[i]) * sample.x[i];
    }
    return prediction - sample.y;
  }

  NOINLINE void train_epoch() {
    Storage local = storage;  // so that a generator can live in registers
    const float rate = learning_rate();
    SRSIM_BEGIN("train");
    for (const Sample& sample : samples) {
      const float step = rate * error(sample);
      for (unsigned i = 0; i < kFeatures; ++i) {
        weights[i] = local.narrow(Storage::widen(weights[i]) - step * sample.x[i]);
      }
    }
    SRSIM_END("train");
    storage = local;
  }

  NOINLINE bool train_epoch_scheduled() {
    bool done = false;
    if constexpr (!std::is_same_v<Storage, Binary32>) {
      SgdState state{samples, samples + kSamples, learning_rate(), {}};
      SRSIM_BEGIN("train");
      memcpy(state.weights, weights, sizeof weights);
      done = run_kernel(sgd_kernels, state, storage.rounding);
      if (done) {
        memcpy(weights, state.weights, sizeof weights);
      }
      SRSIM_END("train");
    }
    return done;
  }

  // The mean squared error over the samples that it trains on.
  NOINLINE double loss() const {
    float sum = 0;
    for (const Sample& sample : samples) {
      const float miss = error(sample);
      sum += miss * miss;
    }
    return sum / kSamples;
  }

  void train() {
    const uint32_t epochs = number(epochs_option);
    for (uint32_t epoch = 1; epoch <= epochs; ++epoch) {
      if (!(wants_scheduled() && train_epoch_scheduled())) {
        train_epoch();
      }
      if ((epoch & (epoch - 1)) == 0) {
        srsim_metric_at("loss", epoch, loss());
      }
    }
    srsim_metric("updates", int64_t{epochs} * kSamples * kFeatures);
    srsim_metric_real("loss", loss());
  }
};

}  // namespace

int main(int argc, char** argv) {
  srsim_option* const options[] = {&format_option, &mode_option,      &impl_option,
                                   &code_option,   &epochs_option,    &rate_option,
                                   &seed_option,   &data_seed_option, nullptr};
  srsim_parse_options(argc, argv, options);
  note_unless_scheduled(format_option.value == 0);
  make_samples();
  if (format_option.value == 0) {
    with_rounding([](auto rounding) { Model<Bfloat16<decltype(rounding)>>{{rounding}}.train(); });
  } else {
    note_ignored_rounding();
    Model<Binary32>{}.train();
  }
}
