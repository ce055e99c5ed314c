#include "srsim/isa/blocks/tariff.hpp"

#include <algorithm>

namespace srsim {
namespace {

constexpr std::uint32_t kMisalignments = 4;

void add_reads(ReadTotals& sum, const Traffic& traffic, std::uint64_t count) {
  sum.hits += count * traffic.hits;
  sum.misses += count * traffic.misses;
  sum.stall_cycles += count * traffic.stall_cycles;
}

}  // namespace

Tariff::Tariff(CpuModel model, const Bus& bus, Clock& clock)
    : model_(model), bus_(bus), clock_(clock), cleared_counts_(bus.memories().size()) {
  reserve_numbers();
  for (const MappedMemory& memory : bus.memories()) {
    if (std::ranges::count(timed_memories_, memory.timed_as) == 0) {
      timed_memories_.push_back(memory.timed_as);
    }
  }
  follow_settings(false);
}

void Tariff::reserve_numbers() {
  number_of({});
  states_.resize(kLateState + 1);
}

void Tariff::follow_settings(bool counts_events) {
  const MemoryTimings memories(bus_);
  late_->follow(memories, !counts_events);
  pipelines_.emplace_back(model_, memories);
  counts_events_ = counts_events;
  is_late_ = counts_events || !std::ranges::all_of(memories.all(), &MemoryTiming::answers_at_once);
  if (clock_.pipeline_state() == kLateState) {
    PipelineState state = late_->state();
    state.fetch.buffers = {};
    clock_.charge({}, number_of(state));
  }
}

Step Tariff::step(const Block& block, const Slot& slot, const Outcome& outcome) {
  return block.pipeline->step(slot.pipeline_before, slot.instruction, outcome, slot.code);
}

void Tariff::append(Block& block, Slot slot) const {
  if (block.slots.empty()) {
    block.pipeline = &pipeline();
    slot.pipeline_before = states_[block.key.pipeline_state];
    if (is_late_ && block.key.pipeline_state != kLateState) {
      block.late_start = block.key.pipeline_state == Clock::kIdlePipeline
                             ? PipelineState::before_idle()
                             : slot.pipeline_before;
    }
  } else if (const Slot& previous = block.slots.back(); is_late_) {
    slot.start_cycle =
        (block.slots.size() == 1 ? pipeline().most_cycles_left_over() : previous.start_cycle) +
        pipeline().most_cycles(previous.instruction, previous.outcome, previous.code);
    slot.paid =
        previous.outcome.device ? static_cast<std::uint32_t>(block.slots.size()) : previous.paid;
  } else {
    const Step before = step(block, previous, previous.outcome);
    slot.pipeline_before = before.next;
    slot.start_cycle = previous.start_cycle + before.cycles;
  }
  block.need = {block.slots.size() + 1, slot.start_cycle + 1 + block.most_self_charged};
  block.slots.push_back(slot);
}

Exit& Tariff::add_exit(Block& block, std::size_t length, const Outcome& outcome) {
  const Slot& slot = block.slots[length - 1];
  const Instruction& instruction = slot.instruction;
  // A branch must be the last of its IT block. One that is not ends that block, as on QEMU.
  const bool taken = instruction.has_target && outcome.executed;
  Exit& exit = block.exits.emplace_front();
  exit.block = &block;
  exit.length = length;
  exit.outcome = outcome;
  exit.next_address = taken ? instruction.target : instruction.end();
  exit.next_it_state = taken ? std::uint8_t{0} : instruction.next_it_state;
  exit.pipeline_state = kLateState;
  exit.cost.instructions = length - slot.paid;
  if (!is_late_) {
    const Step last = step(block, slot, outcome);
    exit.cost = {length, slot.start_cycle + last.cycles};
    exit.access_cycle = static_cast<std::int32_t>(slot.start_cycle) + last.access_cycle;
    exit.pipeline_state = number_of(last.next);
  }
  return exit;
}

bool Tariff::can_charge_itself(const Block& block, const Slot& slot) const {
  const auto state_after = [&](std::uint8_t cycles) {
    return step(block, slot, {.operand_cycles = cycles}).next;
  };
  return !is_late_ && slot.instruction.timing == TimingClass::kDivide &&
         state_after(kLeastFullDivisionCycles) == state_after(kMostOperandCycles);
}

std::vector<Exit*> Tariff::exits_by_operands(Block& block, std::size_t length, std::uint8_t most) {
  std::vector<Exit*> exits;
  for (std::uint8_t cycles = 0; cycles <= most; ++cycles) {
    exits.push_back(&exit(block, length, {.operand_cycles = cycles}));
  }
  return exits;
}

terminator::PricedByAddress Tariff::price_by_address(Block& block) {
  terminator::PricedByAddress priced;
  for (const std::uint8_t memory : timed_memories_) {
    for (std::uint32_t low_bits = 0; low_bits < kMisalignments; ++low_bits) {
      const Outcome outcome{
          .misalignment = static_cast<std::uint8_t>(low_bits % block.last().memory.beat_size),
          .memory = memory};
      priced.exits.push_back(&exit(block, block.slots.size(), outcome));
    }
  }
  return priced;
}

std::uint32_t Tariff::first_exit_for(const MappedMemory& memory) const {
  const auto found = std::ranges::find(timed_memories_, memory.timed_as);
  return static_cast<std::uint32_t>(found - timed_memories_.begin()) * kMisalignments;
}

void Tariff::take_path(Block& block, std::size_t length) {
  if (length == 0) {
    clock_.charge({}, block.key.pipeline_state);
  } else if (is_late_ && block.slots[length - 1].outcome.device) {
    clock_.charge({}, kLateState);
  } else {
    take(exit_on_path(block, length));
  }
}

void Tariff::count_events(const Exit& exit, Price price, std::uint64_t times) {
  const auto access = static_cast<std::uint64_t>(std::int64_t{price.access_overhead()});
  Clock::Events& events = clock_.events();
  events.folded += times * price.folds();
  events.access_cycles += times * access;
  events.other_cycles += times * (price.cycles() + price.folds() - exit.cost.instructions - access);
}

void Tariff::repeat(Exit& round, const Tally& room) {
  const std::optional<Price> late_price = is_late_ ? late_->steady_price(round) : std::nullopt;
  if (is_late_ ? !late_price : round.pipeline_state != round.block->key.pipeline_state) {
    return;
  }
  const std::uint64_t cycles = late_price ? late_price->cycles() : round.cost.cycles;
  const std::uint64_t rounds = std::min(room.cycles / cycles, room.instructions);
  if (!late_price) {
    round.count += rounds;
  } else {
    round.last_start->standing.count += rounds;
    count_events(round, *late_price, counts_events_ ? rounds : 0);
  }
  clock_.charge({rounds, rounds * cycles}, round.pipeline_state);
  clock_.end_budget();
}

void Tariff::arrive_by(const Instruction& branch) {
  // A late step leaves the target's fetch to the next one. From plain memory it asks nothing.
  struct NoCaches final : Caches {
    Answer ask(const Question& /*question*/) override { return Answer::kHit; }
  } none;
  clock_.charge({},
                number_of(pipeline().step({}, branch, {}, {}, is_late_ ? &none : nullptr).next));
}

void Tariff::replay(const Block& block, const Visitor& visit) {
  // By slot: how often the block was left after it.
  std::vector<std::uint64_t> left_after(block.slots.size());
  for (const Exit& exit : block.exits) {
    if (exit.count != 0) {
      const Slot& last = block.slots[exit.length - 1];
      visit(last, exit.outcome, step(block, last, exit.outcome), exit.count);
      left_after[exit.length - 1] += exit.count;
    }
  }
  std::uint64_t runs = 0;
  for (std::size_t length = block.slots.size() - 1; length > 0; --length) {
    runs += left_after[length];
    if (const Slot& slot = block.slots[length - 1]; runs != 0) {
      visit(slot, slot.outcome, step(block, slot, slot.outcome), runs);
    }
  }
}

void Tariff::replay(const std::deque<Block>& blocks, const Visitor& visit) const {
  for (const Block& block : blocks) {
    replay(block, visit);
  }
  late_->replay(visit);
}

std::vector<MemoryTotals> Tariff::memory_counts() const {
  std::vector<MemoryTotals> counts = cleared_counts_;
  late_->replay(
      [&](const Slot& slot, const Outcome& outcome, const Step& step, std::uint64_t count) {
        add_reads(counts[slot.code.memory].fetches, step.fetches, count);
        if (outcome.memory != kPlainMemory) {
          add_reads(counts[outcome.memory].data, step.loads, count);
        }
      });
  return counts;
}

std::uint32_t Tariff::number_of(const PipelineState& state) {
  const auto [place, added] = numbers_.try_emplace(state, states_.size());
  if (added) {
    states_.push_back(state);
  }
  return place->second;
}

void Tariff::clear() {
  cleared_counts_ = memory_counts();
  late_->clear();
  while (pipelines_.size() > 1) {
    pipelines_.pop_front();
  }
  const std::uint32_t number = clock_.pipeline_state();
  const PipelineState kept = states_[number];
  states_.clear();
  numbers_.clear();
  reserve_numbers();
  clock_.charge({}, number == kLateState ? number : number_of(kept));
}

}  // namespace srsim
