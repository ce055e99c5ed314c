// SPDX-License-Identifier: MIT
// What the workloads share: the arguments mode=, impl= and seed=, and the types they select.
#pragma once

#include "srsim/marker.h"
#include "srsim/runtime.h"
#include "srsim/soft_round.h"

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define NOINLINE __attribute__((noinline))

enum class Mode { kSr, kRn, kRd, kFeedback };  // the last is the filter's alone
enum class Impl { kAccel, kSoft, kHybrid, kMwc };

inline srsim_option mode_option = SRSIM_CHOICE(
    "mode", "sr|rn|rd", "round stochastically (default), to nearest, or down, which needs no unit");
inline srsim_option impl_option =
    SRSIM_CHOICE("impl", "accel|soft|hybrid|mwc",
                 "the unit (default); its software twin; the twin with the unit's random words; or "
                 "with those of MWC64X, which is the best software");
inline srsim_option seed_option =
    SRSIM_NUMBER("seed", 0, 0, UINT64_MAX, "seeds the rounding as --seed does, and overrides it");

template <class Choice>
Choice chosen(const srsim_option& option) {
  return static_cast<Choice>(option.value);
}

inline uint32_t number(const srsim_option& option) { return static_cast<uint32_t>(option.value); }

// Where the unit's generator starts, worked out without asking the unit.
inline rounder_state twin_start() {
  if (seed_option.given) {
    return rounder_state_from_seed(ROUNDER_JKISS32, seed_option.value);
  }
  if (srsim_seed.given != 0) {
    return rounder_state_from_seed(ROUNDER_JKISS32,
                                   uint64_t{srsim_seed.high} << 32 | srsim_seed.low);
  }
  return rounder_reset_state(ROUNDER_JKISS32);
}

// A way to round. If kOnUnit, pass kMode to the driver; if not, pass word() to the twin.
template <rounder_mode mode>
struct OnUnit {
  static constexpr bool kOnUnit = true;
  static constexpr rounder_mode kMode = mode;
};

struct InSoftware {
  static constexpr bool kOnUnit = false;
};

template <uint32_t constant>
struct FixedWord : InSoftware {
  ALWAYS_INLINE uint32_t word() { return constant; }
};

struct SoftWords : InSoftware {
  soft_jkiss32 generator;
  ALWAYS_INLINE uint32_t word() { return soft_jkiss32_next(&generator); }
};

struct MwcWords : InSoftware {
  soft_mwc64x generator;
  ALWAYS_INLINE uint32_t word() { return soft_mwc64x_next(&generator); }
};

struct UnitWords : InSoftware {
  ALWAYS_INLINE uint32_t word() { return rounder_random(); }
};

// Calls `run` with the way to round that the arguments ask for.
template <class Run>
void with_rounding(Run run) {
  const auto mode = chosen<Mode>(mode_option);
  const auto impl = chosen<Impl>(impl_option);
  if (mode == Mode::kRd) {
    return run(FixedWord<SOFT_DOWN>{});
  }
  if (mode == Mode::kRn) {
    return impl == Impl::kAccel ? run(OnUnit<ROUNDER_RN>{}) : run(FixedWord<SOFT_NEAREST>{});
  }
  if (impl == Impl::kSoft) {
    return run(SoftWords{{}, soft_jkiss32_from(twin_start())});
  }
  if (impl == Impl::kMwc) {
    return run(MwcWords{{}, soft_mwc64x_from(twin_start())});
  }
  if (seed_option.given) {
    rounder_seed(seed_option.value);
  }
  return impl == Impl::kAccel ? run(OnUnit<ROUNDER_SR>{}) : run(UnitWords{});
}

// For the formats that only the processor can round. It is no error, so that one sweep can cover
// every format.
inline void note_ignored_rounding() {
  if ((mode_option.given && chosen<Mode>(mode_option) != Mode::kRn) ||
      (impl_option.given && chosen<Impl>(impl_option) != Impl::kSoft)) {
    srsim_note(
        "note: this format rounds to nearest even, without the unit: mode and impl are unused");
  }
}

// A linear congruential generator (Numerical Recipes), for inputs. Use its top bits.
struct Lcg : InSoftware {
  uint32_t state;
  uint32_t multiplier = soft_in_register_(1664525);
  uint32_t increment = soft_in_register_(1013904223);

  // Neighbouring seeds give unrelated streams.
  explicit Lcg(uint32_t seed) : state(rounder_state_from_seed(ROUNDER_JKISS32, seed).x) {}
  ALWAYS_INLINE uint32_t word() { return state = state * multiplier + increment; }
};
