// SPDX-License-Identifier: MIT
// The argument code=, and the way into the hand-scheduled kernels of scheduled/.
//
// A kernel in software assumes that nothing saturates, and finds out cheaply whether that held. If
// not, it gives up: its work is undone, and the compiled loop does it again.
#pragma once

#include <type_traits>

#include "rounding.hpp"

inline srsim_option code_option = SRSIM_CHOICE(
    "code", "compiled|scheduled", "the compiler's loop (default), or one scheduled by hand");

inline bool wants_scheduled() { return code_option.value != 0; }

// It is no error, so that one sweep can cover every case.
inline void note_unless_scheduled(bool format_has_kernels) {
  const auto mode = chosen<Mode>(mode_option);
  const bool way_has_kernel =
      mode == Mode::kFeedback || (mode == Mode::kSr && chosen<Impl>(impl_option) != Impl::kSoft);
  if (wants_scheduled() && !(format_has_kernels && way_has_kernel)) {
    srsim_note("note: no loop was scheduled by hand for these arguments: the compiled one runs");
  }
}

// The first kernel takes the unit's base, and so does the second. Each returns false to give up.
template <class State>
struct Kernels {
  bool (*accel)(State*, uintptr_t);
  bool (*hybrid)(State*, uintptr_t);
  bool (*mwc)(State*, soft_mwc64x*);
};

template <class Rounding>
inline constexpr bool kHasKernel =
    std::is_same_v<Rounding, OnUnit<ROUNDER_SR>> || std::is_same_v<Rounding, UnitWords> ||
    std::is_same_v<Rounding, MwcWords>;

// Returns whether a kernel did the work. If not, the random words are as they were, and `state` is
// of no use.
template <class State, class Rounding>
bool run_kernel(const Kernels<State>& kernels, State& state, Rounding& rounding) {
  if constexpr (std::is_same_v<Rounding, MwcWords>) {
    const MwcWords before = rounding;
    if (kernels.mwc(&state, &rounding.generator)) {
      return true;
    }
    rounding = before;
  } else if constexpr (std::is_same_v<Rounding, UnitWords>) {
    const rounder_state before = rounder_get_state();
    if (kernels.hybrid(&state, ROUNDER_BASE)) {
      return true;
    }
    rounder_set_state(before);
  } else if constexpr (kHasKernel<Rounding>) {
    return kernels.accel(&state, ROUNDER_BASE);
  }
  return false;
}
