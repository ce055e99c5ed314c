#include "srsim/isa/profile/activity.hpp"

#include "srsim/isa/elf/debug/debug_info.hpp"
#include "srsim/isa/profile/listing.hpp"
#include "srsim/isa/profile/source_coverage.hpp"

namespace srsim {

Activity::Activity(const Program& program, const RunOptions& options, Clock& clock,
                   Decoder& decoder)
    : program_(program),
      clock_(clock),
      decoder_(decoder),
      profiling_(options.profile),
      regions_(program, decoder, options.regions),
      ledger_(decoder),
      overruns_(program) {
  if (options.coverage) {
    require_source_lines(program);
    code_counts_.emplace();
  }
  if (options.profile && options.inlined_stacks) {
    watch_inlined_code();
  }
  clock.listen(this);
}

void Activity::watch_inlined_code() {
  std::set<const elf::Inlining*> files;
  for (const Segment& segment : program_.segments()) {
    files.insert(&program_.debug_info(segment.run_address).inlining());
  }
  for (const elf::Inlining* inlining : files) {
    std::set<const Symbol*> hosts;
    for (const elf::InlinedCopy& copy : inlining->copies()) {
      hosts.insert(program_.function_at(copy.ranges.front().start));
    }
    hosts.erase(nullptr);
    const auto owner = [&](std::uint32_t address) { return inlining->innermost_at(address); };
    std::map<const elf::InlinedCopy*, std::optional<std::uint32_t>> addresses{
        {nullptr, std::nullopt}};
    for (const Symbol* host : hosts) {
      for (const std::uint32_t address : crossings(
               program_, list_instructions(program_, decoder_, host->address, host->size), owner)) {
        const std::uint32_t place = regions_.add_busy_probe(address);
        inlined_places_.resize(std::max<std::size_t>(inlined_places_.size(), place + 1));
        inlined_places_[place] =
            CallTree::InlinedPlace{addresses.try_emplace(owner(address), address).first->second};
      }
    }
  }
}

Tally Activity::now() {
  clock_.deliver_notes();
  return clock_.now() - current_.absence;
}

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
  memo.last_probe = ProbeMemo::kNoProbe;
}

void Activity::end_context(Context& context, const Tally& now) {
  regions_.close_all(now, context.regions);
  if (context.calls.node >= 0) {
    calls_.end(now, context.calls);
  }
}

void Activity::end_suspended(Context& context) {
  const Tally own = context.suspended_at - context.absence;
  context.regions.absence = clock_.cycles() - own.cycles;
  end_context(context, own);
}

void Activity::end_all_contexts() {
  end_context(current_, now());
  for (auto& [frame, context] : suspended_) {
    end_suspended(context);
  }
  suspended_.clear();
}

// Flattened, since it is the inner loop of a profile.
[[gnu::flatten]] void Activity::on_notes(std::span<const Note> notes, const Tally& end) {
  const Tally own_end = end - current_.absence;
  for (std::size_t i = 0; i < notes.size(); ++i) {
    const Note& note = notes[i];
    const Tally then = meter::time_at(note.meter, own_end);
    if (note.place == kReturn) {
      calls_.leave(note.sp, then, current_.calls);
    } else if (note.place >= kBranch) {
      follow(branches_[note.place - kBranch], note, then);
    } else if (const std::uint64_t count = then.instructions + current_.absence.instructions;
               // A block may be entered again before its first instruction has run.
               std::exchange(probed_at_, count) != count) {
      if (const std::size_t taken =
              profiling_ ? 0 : regions_.take_whole_calls(notes.subspan(i), current_.regions)) {
        i += taken - 1;
        probed_at_ = meter::time_at(notes[i].meter, end).instructions;
        continue;
      }
      regions_.arrive(note.place, note.sp, note.value, then, current_.regions);
      if (note.place < inlined_places_.size()) {
        if (std::optional<CallTree::InlinedPlace>& place = inlined_places_[note.place]) {
          calls_.arrive(*place, then, current_.calls);
        }
      }
    }
  }
}

void Activity::on_delay(Delay delay, std::uint32_t pc, std::uint64_t cycles) {
  if (profiling_) {
    // An exception's cycles go to its handler's first instruction.
    const bool has_pc =
        delay == Delay::kDeviceStall || delay == Delay::kSleep || delay == Delay::kLazyFloatSave;
    ledger_.add_delay(has_pc ? pc : current_.function, delay, cycles);
  }
}

std::optional<std::uint32_t> Activity::watch_branch(const Instruction& branch) {
  regions_.note_branch(branch);
  const bool is_for_profile =
      profiling_ && branch.timing != TimingClass::kTableBranch &&
      !(branch.role == Role::kJump && branch.has_target &&
        program_.function_at(branch.target) == program_.function_at(branch.address));
  const bool is_for_coverage = code_counts_ && jumps_through_table(branch);
  if (!is_for_profile && !is_for_coverage) {
    return std::nullopt;
  }
  if (branch.role == Role::kReturn) {
    return kReturn;
  }
  const auto [known, added] = branch_numbers_.try_emplace(
      std::uint64_t{branch.address} << 32 | branch.encoding, branches_.size());
  if (added) {
    branches_.push_back({branch.address, branch.end(), branch.role == Role::kCall,
                         branch.has_target, is_for_profile, is_for_coverage});
  }
  return kBranch + known->second;
}

void Activity::follow(Branch& branch, const Note& note, const Tally& now) {
  CallStack& stack = current_.calls;
  const std::uint32_t target = note.value;
  if (branch.is_for_coverage && code_counts_) {
    code_counts_->add_jump(branch.address, target);
  }
  if (!branch.is_for_profile) {
    return;
  }
  const CallTree::Call call{branch.address, target, note.sp, branch.return_address};
  if (branch.is_call) {
    calls_.call(call, branch.last_call, now, stack);
  } else if (!stack.frames.empty() && stack.frames.back().return_address == target) {
    calls_.leave(stack.frames.back().sp, now, stack);
  } else if (const Symbol* function = branch.is_direct ? nullptr : program_.function_at(target);
             branch.is_direct || (function != nullptr && function->address == target)) {
    calls_.tail_call(call, branch.last_call, now, stack);
  }
}

void Activity::stack_moved(std::uint32_t pc, std::uint32_t old_sp, std::uint32_t sp,
                           bool on_process) {
  const bool unwinds = sp > old_sp && gauge_.holds(on_process, sp);
  gauge_.move(on_process, sp, sp != old_sp && gauge_.is_top(old_sp));
  if (unwinds) {
    const Tally time = now();
    regions_.unwind(pc, sp, time, current_.regions);
    memo.last_probe = ProbeMemo::kNoProbe;
    if (profiling_) {
      calls_.leave(sp - 1, time, current_.calls);
    }
  }
}

void Activity::enter_handler(std::uint32_t frame, std::uint32_t msp, std::uint32_t handler) {
  gauge_.note(frame);
  gauge_.move(false, msp);
  current_.process_stack = gauge_.process_window();
  current_.suspended_at = now() + current_.absence;
  const auto [place, added] = suspended_.try_emplace(frame);
  if (!added) {
    // A task that never ran again, whose stack has been reused.
    end_suspended(place->second);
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
    current_.absence += clock_.now() - current_.suspended_at;
    current_.regions.absence = current_.absence.cycles;
    memo.last_probe = ProbeMemo::kNoProbe;
  } else {
    begin_context(pc);
  }
  if (on_process) {
    gauge_.process_window() = current_.process_stack;
  }
  gauge_.move(on_process, sp);
}

void Activity::count_blocks(const BlockStore& blocks, const Tariff& tariff) {
  if (profiling_) {
    ledger_.add_blocks(blocks, tariff);
  }
  if (code_counts_) {
    code_counts_->add_blocks(blocks, tariff);
  }
}

std::vector<std::string> Activity::finish(RunResult& result) {
  end_all_contexts();
  const RegionSums& sums = regions_.finish();
  result.regions = sums.totals();
  result.stack_bytes = gauge_.deepest(false);
  result.process_stack_bytes = gauge_.deepest(true);
  if (profiling_) {
    Profile& profile = result.profile.emplace();
    ledger_.move_to(profile);
    calls_.move_to(profile);
  }
  if (code_counts_) {
    result.coverage = source_coverage(program_, decoder_, *code_counts_);
  }
  std::vector<std::string> warnings = sums.warnings();
  for (std::string& warning : overruns_.warnings()) {
    warnings.push_back(std::move(warning));
  }
  return warnings;
}

}  // namespace srsim
