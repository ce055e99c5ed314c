#include "srsim/isa/run/limits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "srsim/isa/report/warnings.hpp"

namespace srsim {
namespace {

constexpr std::uint64_t kNanosecondsPerSecond = 1'000'000'000;

std::uint64_t nanoseconds_in(std::chrono::nanoseconds time) {
  return static_cast<std::uint64_t>(std::max(time, std::chrono::nanoseconds(0)).count());
}

/// In the largest unit that leaves it whole.
std::string time_text(std::uint64_t nanoseconds) {
  constexpr std::array<const char*, 4> kUnits = {"ns", "us", "ms", "s"};
  std::size_t unit = 0;
  for (; unit + 1 < kUnits.size() && nanoseconds % 1000 == 0; ++unit) {
    nanoseconds /= 1000;
  }
  return fmt::format("{} {}", nanoseconds, kUnits[unit]);
}

/// The count, of instructions or cycles, from which polling is looked for. A run whose limit is
/// only a guard does not get that far.
std::uint64_t shortly_before(std::uint64_t limit, std::uint64_t origin) {
  const std::uint64_t length = limit - std::min(limit, origin);
  const std::uint64_t last_stretch = std::clamp<std::uint64_t>(length / 8, 1 << 10, 1 << 22);
  return limit == kNever ? kNever : limit - std::min(limit, last_stretch);
}

std::uint64_t limit_from(std::uint64_t origin, std::optional<std::uint64_t> most) {
  return origin + std::min(most.value_or(kNever), kNever - origin);
}

}  // namespace

void Limits::count_from_now() {
  origin_ = clock_.now();
  origin_nanoseconds_ = bus_.timeline().time_at(origin_.cycles, kNanosecondsPerSecond);
}

std::uint64_t Limits::cycle_of_time_limit() const {
  const auto& time = options_.max_time;
  return time ? bus_.timeline().cycle_at(origin_nanoseconds_ + nanoseconds_in(*time),
                                         kNanosecondsPerSecond)
              : kNever;
}

std::optional<std::string> Limits::limit_reached() const {
  const Tally used = clock_.now() - origin_;
  if (const auto& most = options_.max_instructions; most && used.instructions >= *most) {
    return fmt::format("{} instructions", *most);
  }
  if (const auto& most = options_.max_cycles; most && used.cycles >= *most) {
    return fmt::format("{} cycles", *most);
  }
  if (const auto& most = options_.max_time; most && clock_.cycles() >= cycle_of_time_limit()) {
    return time_text(nanoseconds_in(*most)) + " of simulated time";
  }
  return std::nullopt;
}

bool Limits::enforce() {
  const std::optional<std::string> limit = limit_reached();
  if (!limit) {
    return false;
  }
  const std::string poll = polls_ ? polls_->describe(clock_.cycles()) : "";
  ending_.end({ExitReason::kLimit, Ending::kLimitStatus,
               fmt::format("reached the limit of {} at {}{}", *limit,
                           describe_place(program_, cpu_.pc()), poll.empty() ? "" : "; " + poll)});
  return true;
}

std::uint64_t Limits::bound_turn() {
  const Tally limit{
      limit_from(origin_.instructions, options_.max_instructions),
      std::min(limit_from(origin_.cycles, options_.max_cycles), cycle_of_time_limit())};
  const Tally watch_from{shortly_before(limit.instructions, origin_.instructions),
                         shortly_before(limit.cycles, origin_.cycles)};
  if (!polls_ &&
      (clock_.instructions() >= watch_from.instructions || clock_.cycles() >= watch_from.cycles)) {
    polls_.emplace(bus_);
    blocks_.retire_all();  // translated code calls a device directly, unless the bus is watched
  }
  const Tally bound = polls_ ? limit : watch_from;
  clock_.set_alarm(Alarm::kLimit, bound.cycles);
  return bound.instructions;
}

}  // namespace srsim
