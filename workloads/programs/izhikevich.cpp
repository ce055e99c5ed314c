// SPDX-License-Identifier: MIT
// Izhikevich's neuron under a constant current, solved by the midpoint rule, after Hopkins,
// Mikaitis, Lester and Furber, "Stochastic rounding and reduced-precision fixed-point arithmetic
// for solving neural ordinary differential equations" (2020).
#include <stdlib.h>

#include "scheduled.hpp"

struct NeuronState {
  int32_t v, u;
  uint32_t limit;
  int32_t drive;
  int32_t square, b, h, half_h, ah, half_ah;
};
extern "C" const Kernels<NeuronState> izhikevich_kernels;

// The library's routines for a processor without an FPU. They take floats in core registers.
extern "C" {
uint32_t __aeabi_fadd(uint32_t, uint32_t);
uint32_t __aeabi_fsub(uint32_t, uint32_t);
uint32_t __aeabi_fmul(uint32_t, uint32_t);
}

namespace {

enum class Format { kS1615, kBinary32, kBinary32Soft, kBinary64 };

srsim_option neuron_option =
    SRSIM_CHOICE("neuron", "regular|fast", "the type of spiking (default regular)");
srsim_option format_option = SRSIM_CHOICE(
    "format", "s16.15|binary32|binary32-soft|binary64",
    "of the state (default s16.15); binary32 uses the FPU, and binary32-soft does not");
srsim_option spikes_option =
    SRSIM_NUMBER("spikes", 650, 1, 100000, "how many spikes to run for (default 650)");
srsim_option curve_option = SRSIM_CHOICE("curve", "no|yes", "also print every 50th spike's time");

constexpr double kStepMs = 0.1;
constexpr double kCurrent = 4.774993896484375;
constexpr uint32_t kStepsWithoutCurrent = 600;
constexpr uint32_t kMostStepsPerSpike = 20000;

// An arithmetic has a Value, a Gain below one half, and these operations. Each rounds once.
template <class T>
struct Floating {
  using Value = T;
  using Gain = T;
  static constexpr Value value(double x) { return static_cast<T>(x); }
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): gains are positive
  static constexpr Gain gain(double x) { return static_cast<T>(x); }
  ALWAYS_INLINE Value add_scaled(Value sum, Value x, Gain gain) { return sum + x * gain; }
  ALWAYS_INLINE Value scaled(Value x, Gain gain) { return x * gain; }
  ALWAYS_INLINE Value times(Value a, Value b) { return a * b; }
};

struct SoftFloat {
  uint32_t bits;

  constexpr explicit SoftFloat(double x)
      : bits(__builtin_bit_cast(uint32_t, static_cast<float>(x))) {}
  constexpr explicit SoftFloat(uint32_t encoding) : bits(encoding) {}
  ALWAYS_INLINE SoftFloat operator+(SoftFloat b) const {
    return SoftFloat(__aeabi_fadd(bits, b.bits));
  }
  ALWAYS_INLINE SoftFloat operator-(SoftFloat b) const {
    return SoftFloat(__aeabi_fsub(bits, b.bits));
  }
  ALWAYS_INLINE SoftFloat operator*(SoftFloat b) const {
    return SoftFloat(__aeabi_fmul(bits, b.bits));
  }
  ALWAYS_INLINE SoftFloat operator-() const { return SoftFloat(bits ^ 0x80000000); }
  // Against a positive number, encodings compare as integers.
  ALWAYS_INLINE bool operator>=(SoftFloat positive) const {
    return static_cast<int32_t>(bits) >= static_cast<int32_t>(positive.bits);
  }
};

// s16.15 values and u0.32 gains. Below one half, a gain is a signed word too.
template <class Rounding>
struct Fixed {
  using Value = int32_t;
  using Gain = int32_t;
  Rounding rounding;

  static constexpr Value value(double x) { return static_cast<Value>(x * 0x1p15); }
  // NOLINTNEXTLINE(bugprone-incorrect-roundings): gains are positive
  static constexpr Gain gain(double x) { return static_cast<Gain>(x * 0x1p32 + 0.5); }

  // CONFIG stays at 32 bits, but for the two products of values in each step.
  ALWAYS_INLINE Value add_scaled(Value sum, Value x, Gain gain) {
    if constexpr (Rounding::kOnUnit) {
      return sum + rounder_s64_to_s32(int64_t{x} * gain, Rounding::kMode);
    } else {
      return soft_add_mul_high(sum, x, gain, rounding.word());
    }
  }
  ALWAYS_INLINE Value scaled(Value x, Gain gain) { return add_scaled(0, x, gain); }
  ALWAYS_INLINE Value times(Value a, Value b) {
    if constexpr (Rounding::kOnUnit) {
      const Value product = rounder_mul_s1615(a, b, Rounding::kMode);
      rounder_set_bits(32);
      return product;
    } else {
      return soft_mul_s1615(a, b, rounding.word());
    }
  }
};

struct RegularSpiking {
  static constexpr double kA = 0.02, kB = 0.2, kC = -65, kD = 8;
};
struct FastSpiking {
  static constexpr double kA = 0.1, kB = 0.2, kC = -65, kD = 2;
};

template <class Neuron, class Arithmetic>
struct Solver {
  using Value = typename Arithmetic::Value;
  using Gain = typename Arithmetic::Gain;
  static constexpr Gain kSquare = Arithmetic::gain(0.04);
  static constexpr Gain kB = Arithmetic::gain(Neuron::kB);
  static constexpr Gain kH = Arithmetic::gain(kStepMs);
  static constexpr Gain kHalfH = Arithmetic::gain(kStepMs / 2);
  static constexpr Gain kAH = Arithmetic::gain(Neuron::kA * kStepMs);
  static constexpr Gain kHalfAH = Arithmetic::gain(Neuron::kA * kStepMs / 2);
  static constexpr Value kFive = Arithmetic::value(5);
  static constexpr Value kThreshold = Arithmetic::value(30);
  static constexpr Value kC = Arithmetic::value(Neuron::kC);
  static constexpr Value kD = Arithmetic::value(Neuron::kD);

  Arithmetic math;
  Value v = Arithmetic::value(-75);
  Value u = Arithmetic::value(0);

  // `drive` is 140 + I. One rounding to a statement fixes the order of the random words.
  ALWAYS_INLINE void step(Value drive) {
    const Value theta = drive - u;
    const Value slope = math.add_scaled(kFive, v, kSquare);
    const Value alpha = theta + math.times(slope, v);
    const Value eta = math.add_scaled(v, alpha, kHalfH);
    const Value recovery = math.add_scaled(-u, v, kB);
    const Value beta = math.scaled(recovery, kHalfAH);
    const Value mid_slope = math.add_scaled(kFive, eta, kSquare);
    const Value dv = theta - beta + math.times(mid_slope, eta);
    v = math.add_scaled(v, dv, kH);
    const Value du = math.add_scaled(-u, eta, kB) - beta;
    u = math.add_scaled(u, du, kAH);
  }

  // Steps until a spike, `limit` times at most. Returns how many steps are left of the limit.
  NOINLINE uint32_t run_compiled(Value drive, uint32_t limit) {
    Solver local = *this;  // so that the state can live in registers
    SRSIM_BEGIN("solve");
    do {
      local.step(drive);
    } while (--limit != 0 && !(local.v >= kThreshold));
    *this = local;
    SRSIM_END("solve");
    return limit;
  }

  NOINLINE uint32_t run_to_spike(Value drive, uint32_t limit) {
    if constexpr (std::is_same_v<Value, int32_t>) {
      if (wants_scheduled()) {
        NeuronState state{v, u, limit, drive, kSquare, kB, kH, kHalfH, kAH, kHalfAH};
        SRSIM_BEGIN("solve");
        const bool done = run_kernel(izhikevich_kernels, state, math.rounding);
        SRSIM_END("solve");
        if (done) {
          v = state.v;
          u = state.u;
          return state.limit;
        }
      }
    }
    return run_compiled(drive, limit);
  }

  void simulate() {
    constexpr Value kResting = Arithmetic::value(140);
    constexpr Value kDriven = Arithmetic::value(140 + kCurrent);
    uint32_t steps = kStepsWithoutCurrent - run_to_spike(kResting, kStepsWithoutCurrent);
    for (uint32_t spike = 1; spike <= number(spikes_option); ++spike) {
      steps += kMostStepsPerSpike - run_to_spike(kDriven, kMostStepsPerSpike);
      if (!(v >= kThreshold)) {
        srsim_note("the neuron has not spiked for two seconds");
        exit(1);
      }
      v = kC;
      u = u + kD;
      if (curve_option.value != 0 && spike % 50 == 0) {
        srsim_metric_at("spike_ms", spike, steps * kStepMs);
      }
    }
    srsim_metric("steps", steps);
    srsim_metric_real("last_spike_ms", steps * kStepMs);
  }
};

template <class Arithmetic>
void simulate(Arithmetic math) {
  if (neuron_option.value == 0) {
    Solver<RegularSpiking, Arithmetic>{math}.simulate();
  } else {
    Solver<FastSpiking, Arithmetic>{math}.simulate();
  }
}

template <class T>
void simulate_floating() {
  note_ignored_rounding();
  simulate(Floating<T>{});
}

}  // namespace

int main(int argc, char** argv) {
  srsim_option* const options[] = {&neuron_option, &format_option, &mode_option,
                                   &impl_option,   &code_option,   &spikes_option,
                                   &seed_option,   &curve_option,  nullptr};
  srsim_parse_options(argc, argv, options);
  note_unless_scheduled(chosen<Format>(format_option) == Format::kS1615);
  switch (chosen<Format>(format_option)) {
    case Format::kS1615:
      with_rounding([](auto rounding) {
        if constexpr (rounding.kOnUnit) {
          rounder_set_bits(32);
        }
        simulate(Fixed<decltype(rounding)>{rounding});
      });
      break;
    case Format::kBinary32:
      simulate_floating<float>();
      break;
    case Format::kBinary32Soft:
      simulate_floating<SoftFloat>();
      break;
    case Format::kBinary64:
      simulate_floating<double>();
      break;
  }
}
