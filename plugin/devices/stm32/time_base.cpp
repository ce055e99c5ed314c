#include "srsim/plugin/devices/stm32/time_base.hpp"

#include <algorithm>

namespace srsim {

void TimeBase::run(std::uint64_t clocks) {
  for (unsigned updates = 0; is_counting();) {
    const std::uint64_t leg = clocks_for(steps_in_leg());
    if (clocks < leg) {
      clocks += prescaled_;
      step(clocks / (prescaler.active + 1));
      prescaled_ = clocks % (prescaler.active + 1);
      return;
    }
    clocks -= leg;
    // By the third update every flag that can rise has risen, and the rest only repeats.
    if (end_leg() && ++updates == 3) {
      const std::uint64_t steps = std::uint64_t{top.active} + (is_centred() ? 0 : 1);
      clocks %= 2 * clocks_for(steps) * (repetitions.active + 1);
    }
  }
}

std::uint64_t TimeBase::clocks_to_next(std::uint32_t wanted_flags) const {
  std::uint64_t steps = steps_in_leg();
  for (unsigned channel = 0; channel < channels; ++channel) {
    if ((wanted_flags & 2U << channel) != 0) {
      steps = std::min(steps, steps_to_match(channel));
    }
  }
  return clocks_for(steps);
}

void TimeBase::restart() {
  if ((control & kNoUpdate) == 0) {
    update();
    flags |= (control & kOnlyOverflowFlags) == 0 ? kUpdateFlag : 0;
  }
  control &= is_centred() ? ~kDown : ~0U;
  count = (control & kDown) != 0 ? top.active : 0;
  prescaled_ = 0;
}

bool TimeBase::is_falling() const {
  const bool is_down = (control & kDown) != 0;
  return is_centred() ? count != 0 && (is_down || count >= top.active) : is_down;
}

// An input channel compares nothing. Centred mode 1 matches going down, 2 going up, and 3 both.
bool TimeBase::can_match(unsigned channel) const {
  return (mode_of(channel) & 3) == 0 &&
         (!is_centred() || (control & (is_falling() ? 0x20 : 0x40)) != 0);
}

std::uint64_t TimeBase::steps_in_leg() const {
  const std::uint32_t end = count <= top.active ? top.active : largest;
  return std::uint64_t{is_falling() ? count : end - count} + (is_centred() ? 0 : 1);
}

std::uint64_t TimeBase::steps_to_match(unsigned channel) const {
  const std::uint32_t compare = compares[channel].active;
  if (!can_match(channel) || (is_falling() ? compare >= count : compare <= count)) {
    return UINT64_MAX;
  }
  return is_falling() ? count - compare : compare - count;
}

std::uint64_t TimeBase::clocks_for(std::uint64_t steps) const {
  return steps * (prescaler.active + 1) - prescaled_;
}

void TimeBase::step(std::uint64_t steps) {
  for (unsigned channel = 0; channel < channels; ++channel) {
    flags |= steps_to_match(channel) <= steps ? 2U << channel : 0;
  }
  const bool falling = is_falling();
  control = (control & ~kDown) | (falling ? kDown : 0);
  count = static_cast<std::uint32_t>(falling ? count - steps : count + steps);
}

// True if an update was due.
bool TimeBase::end_leg() {
  const bool falling = is_falling();
  // A count that was put beyond the top only wraps.
  const bool overflows = falling || count <= top.active;
  step(steps_in_leg() - (is_centred() ? 0 : 1));
  prescaled_ = 0;
  const bool is_due = overflows && repetitions.active-- == 0;
  if (is_due) {
    repetitions.active = repetitions.preload;
    if ((control & kNoUpdate) == 0) {
      update();
      flags |= kUpdateFlag;
      control &= (control & kOnePulse) != 0 ? ~kEnable : ~0U;
    }
  }
  const bool starts_from_top = is_centred() ? !falling : falling;
  count = starts_from_top ? top.active : 0;
  control ^= is_centred() ? kDown : 0;
  // A value beyond the top matches as the counter overflows, or counting down, underflows.
  for (unsigned channel = 0; channel < channels; ++channel) {
    const std::uint32_t compare = compares[channel].active;
    const bool is_beyond = compare > top.active && overflows && !(is_centred() && falling);
    const bool is_output = (mode_of(channel) & 3) == 0;
    flags |=
        (is_beyond && is_output) || (compare == count && can_match(channel)) ? 2U << channel : 0;
  }
  return is_due;
}

void TimeBase::update() {
  for (Buffered* each : {&top, &prescaler, &repetitions}) {
    each->active = each->preload;
  }
  for (Buffered& compare : compares) {
    compare.active = compare.preload;
  }
}

}  // namespace srsim
