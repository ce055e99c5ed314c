#include "srsim/isa/run/run_loop.hpp"

#include <fmt/core.h>

namespace srsim {

void RunLoop::run(std::uint64_t pause_at, const std::function<bool()>& should_pause,
                  bool watchpoints) {
  const std::uint64_t limit = options_.max_instructions.value_or(kNever);
  const auto place = [&] { return describe_place(program_, cpu_.pc()); };
  while (!ending_.reason() && !stops_.hit) {
    const std::uint64_t count = clock_.instructions();
    if (options_.interrupt != nullptr && *options_.interrupt) {
      ending_.interrupt("interrupted at " + place());
    } else if (count >= limit) {
      ending_.end({ExitReason::kLimit, Ending::kLimitStatus,
                   fmt::format("reached the limit of {} instructions at {}", limit, place())});
    } else if (count >= pause_at) {
      stops_.hit = {DebugStop::Kind::kStep};
    } else if (should_pause && should_pause()) {
      stops_.hit = {DebugStop::Kind::kPaused};
    } else {
      processor_.take_turn(std::min(limit, pause_at), watchpoints);
    }
  }
}

}  // namespace srsim
