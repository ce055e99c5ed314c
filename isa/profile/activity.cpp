#include "srsim/isa/profile/activity.hpp"

#include "srsim/isa/count/traits.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim {

Activity::Activity(const Program& program, const RunOptions& options, const Bus& bus, RunState& run,
                   BlockStore& blocks, Tariff& tariff, Decoder& decoder)
    : program_(program),
      bus_(bus),
      meter_(run.meter),
      journal_(run.journal),
      blocks_(blocks),
      tariff_(tariff),
      profiling_(options.profile),
      regions_(program, options.regions, blocks),
      ledger_(decoder) {}

void Activity::start(std::uint32_t pc, std::uint32_t sp) {
  end_all_contexts();
  begin_context(pc);
  gauge_.move(false, sp);
}

void Activity::begin_context(std::uint32_t function) {
  current_ = {};
  current_.function = function;
  if (profiling_) {
    calls_.begin(function, now(), current_.calls);
  }
  journal_.last_probe = Block::kNoRepeat;
}

void Activity::end_context(Context& context, const Tally& now) {
  regions_.close_all(now, context.regions);
  if (context.calls.node >= 0) {
    calls_.end(now, context.calls);
  }
}

void Activity::end_all_contexts() {
  end_context(current_, now());
  for (auto& [frame, context] : suspended_) {
    end_context(context, context.suspended_at - context.absence);
  }
  suspended_.clear();
}

bool Activity::probe(Block& block, std::uint32_t sp, std::uint32_t lr) {
  if (journal_.last_probe == Journal::probe_key(block.address(), sp)) {
    return true;
  }
  if (block.starts_function && std::exchange(journal_.known_return(lr), lr) != lr) {
    blocks_.mark(lr & ~1U, Mark::kProbe);
  }
  journal_.last_probe = block.idle_repeat | sp;
  journal_.add(block, meter_, sp, lr);
  return !block.retired;
}

// Flattened, since it is the inner loop of a profile.
[[gnu::flatten]] void Activity::read_journal() {
  for (const Journal::Note& note : journal_.take()) {
    const Tally then = meter_.tally_at(note.meter_word);
    if ((note.sp & Journal::kReturn) != 0) {
      calls_.leave(static_cast<std::uint32_t>(note.sp), then - current_.absence, current_.calls);
    } else if ((note.sp & Journal::kBranch) != 0) {
      follow_branch(note, then - current_.absence);
    } else if (std::exchange(probed_at_, then.instructions) != then.instructions) {
      // A block may be entered again before its first instruction has run.
      regions_.arrive(*note.block, static_cast<std::uint32_t>(note.sp),
                      static_cast<std::uint32_t>(note.value), then - current_.absence,
                      current_.regions);
    }
  }
}

bool Activity::inspect_branch(const Instruction& branch) {
  regions_.note_branch(branch);
  if (!profiling_ || branch.timing == TimingClass::kTableBranch) {
    return false;
  }
  return branch.role != Role::kJump || !branch.has_target ||
         program_.function_at(branch.target) != program_.function_at(branch.address);
}

std::uint32_t Activity::indirect_target(const Instruction& branch, std::uint32_t noted) const {
  const unsigned beats = branch.memory.beats;
  const std::uint32_t target =
      beats == 0 ? noted : peek_word(bus_, noted + 4 * (beats - 1)).value_or(noted);
  return target & ~1U;
}

void Activity::follow_branch(const Journal::Note& note, const Tally& now) {
  Block& block = *note.block;
  const Instruction& branch = block.last();
  const auto sp = static_cast<std::uint32_t>(note.sp);
  CallStack& stack = current_.calls;
  const std::uint32_t target =
      branch.has_target ? branch.target
                        : indirect_target(branch, static_cast<std::uint32_t>(note.value));
  const CallTree::Call call{branch.address, target, sp, block.end()};
  if (branch.role == Role::kCall) {
    calls_.call(call, block.last_call, now, stack);
  } else if (!stack.frames.empty() && stack.frames.back().return_address == target) {
    calls_.leave(stack.frames.back().sp, now, stack);
  } else if (const Symbol* function = branch.has_target ? nullptr : program_.function_at(target);
             branch.has_target || (function != nullptr && function->address == target)) {
    calls_.tail_call(call, block.last_call, now, stack);
  }
}

void Activity::stack_moved(std::uint32_t pc, std::uint32_t old_sp, std::uint32_t sp,
                           bool on_process) {
  const bool unwinds = sp > old_sp && gauge_.holds(on_process, sp);
  gauge_.move(on_process, sp, sp != old_sp && gauge_.is_top(old_sp));
  if (unwinds) {
    regions_.unwind(pc, sp, now(), current_.regions);
    journal_.last_probe = Block::kNoRepeat;
    if (profiling_) {
      calls_.leave(sp - 1, now(), current_.calls);
    }
  }
}

void Activity::enter_handler(std::uint32_t frame, std::uint32_t msp, std::uint32_t handler) {
  gauge_.note(frame);
  gauge_.move(false, msp);
  current_.process_stack = gauge_.process_window();
  current_.suspended_at = meter_.tally();
  const auto [place, added] = suspended_.try_emplace(frame);
  if (!added) {
    // A task that never ran again, whose stack has been reused.
    end_context(place->second, place->second.suspended_at - place->second.absence);
  }
  place->second = std::move(current_);
  begin_context(handler);
}

void Activity::end_handler() { end_context(current_, now()); }

void Activity::chain_handler(std::uint32_t handler) {
  end_context(current_, now());
  begin_context(handler);
}

void Activity::leave_handler(std::uint32_t frame, std::uint32_t sp, bool on_process,
                             std::uint32_t pc) {
  end_context(current_, now());
  if (auto node = suspended_.extract(frame)) {
    current_ = std::move(node.mapped());
    current_.absence += meter_.tally() - current_.suspended_at;
    journal_.last_probe = Block::kNoRepeat;
  } else {
    begin_context(pc);
  }
  if (on_process) {
    gauge_.process_window() = current_.process_stack;
  }
  gauge_.move(on_process, sp);
}

void Activity::spend_in_exception(std::string_view reason, std::uint64_t cycles) {
  spend(current_.function, reason, cycles);
  meter_.set_state(Tariff::kIdleState);
}

void Activity::spend(std::uint32_t address, std::string_view reason, std::uint64_t cycles) {
  meter_.add({0, cycles});
  if (profiling_) {
    ledger_.add_extra(address, reason, cycles);
  }
}

void Activity::spend_on_prefix(Block& block, std::size_t length) {
  const auto record = [this](const Instruction& instruction, const Step& step,
                             std::uint64_t count) { ledger_.add(instruction, step, count); };
  meter_.charge(tariff_.prefix(block, length, profiling_ ? Tariff::Visitor(record) : nullptr));
}

void Activity::release_blocks() {
  if (profiling_) {
    ledger_.add_blocks(blocks_, tariff_);
  }
}

void Activity::finish(RunResult& result) {
  end_all_contexts();
  release_blocks();
  result.regions = regions_.sums().totals();
  result.stack_bytes = gauge_.deepest(false);
  result.process_stack_bytes = gauge_.deepest(true);
  if (profiling_) {
    Profile& profile = result.profile.emplace();
    ledger_.move_to(profile);
    calls_.move_to(profile);
  }
}

}  // namespace srsim
