#include "srsim/isa/blocks/tariff.hpp"

#include <algorithm>

namespace srsim {
namespace {

constexpr std::uint32_t kMisalignments = 4;

}  // namespace

Tariff::Tariff(CpuModel model, const Bus& bus) : pipeline_(model) {
  number_of({});
  for (const MappedMemory& memory : bus.memories()) {
    if (std::ranges::count(wait_states_, memory.spec.wait_states) == 0) {
      wait_states_.push_back(memory.spec.wait_states);
    }
  }
}

Step Tariff::step(const Slot& slot, const Outcome& outcome) const {
  return pipeline_.step(slot.pipeline_before, slot.instruction, outcome, slot.fetch_wait_states);
}

void Tariff::append(Block& block, Slot slot) const {
  if (block.slots.empty()) {
    slot.pipeline_before = states_[block.key.pipeline_state];
  } else {
    const Slot& previous = block.slots.back();
    const Step before = step(previous, previous.outcome);
    slot.pipeline_before = before.next;
    slot.start_cycle = previous.start_cycle + before.cycles;
  }
  block.need = {block.slots.size() + 1, slot.start_cycle + 1};
  block.slots.push_back(slot);
}

Exit& Tariff::add_exit(Block& block, std::size_t length, const Outcome& outcome) {
  const Slot& slot = block.slots[length - 1];
  const Instruction& instruction = slot.instruction;
  const Step last = step(slot, outcome);
  // A branch must be the last of its IT block. One that is not ends that block, as on QEMU.
  const bool taken = instruction.has_target && outcome.executed;
  return block.exits.emplace_front(
      Exit{.length = length,
           .outcome = outcome,
           .cost = {length, slot.start_cycle + last.cycles},
           .access_cycle = static_cast<std::int32_t>(slot.start_cycle) + last.access_cycle,
           .pipeline_state = number_of(last.next),
           .next_address = taken ? instruction.target : instruction.end(),
           .next_it_state = taken ? std::uint8_t{0} : instruction.next_it_state});
}

terminator::PricedByOperands Tariff::price_by_operands(Block& block) {
  terminator::PricedByOperands priced;
  for (std::uint8_t cycles = 0; cycles <= kMostOperandCycles; ++cycles) {
    priced.exits.push_back(&exit(block, block.slots.size(), {.operand_cycles = cycles}));
  }
  return priced;
}

terminator::PricedByAddress Tariff::price_by_address(Block& block) {
  terminator::PricedByAddress priced;
  for (const unsigned wait_states : wait_states_) {
    for (std::uint32_t low_bits = 0; low_bits < kMisalignments; ++low_bits) {
      const Outcome outcome{
          .misalignment = static_cast<std::uint8_t>(low_bits % block.last().memory.beat_size),
          .data_wait_states = static_cast<std::uint16_t>(wait_states)};
      priced.exits.push_back(&exit(block, block.slots.size(), outcome));
    }
  }
  return priced;
}

std::uint32_t Tariff::first_exit_for(const MappedMemory& memory) const {
  const auto found = std::ranges::find(wait_states_, memory.spec.wait_states);
  return static_cast<std::uint32_t>(found - wait_states_.begin()) * kMisalignments;
}

void Tariff::replay(const Block& block, const Visitor& visit) const {
  // By slot: how often the block was left after it.
  std::vector<std::uint64_t> left_after(block.slots.size());
  for (const Exit& exit : block.exits) {
    if (exit.count != 0) {
      const Slot& last = block.slots[exit.length - 1];
      visit(last.instruction, exit.outcome, step(last, exit.outcome), exit.count);
      left_after[exit.length - 1] += exit.count;
    }
  }
  std::uint64_t runs = 0;
  for (std::size_t length = block.slots.size() - 1; length > 0; --length) {
    runs += left_after[length];
    if (const Slot& slot = block.slots[length - 1]; runs != 0) {
      visit(slot.instruction, slot.outcome, step(slot, slot.outcome), runs);
    }
  }
}

std::uint32_t Tariff::number_of(const PipelineState& state) {
  const auto [place, added] = numbers_.try_emplace(state, states_.size());
  if (added) {
    states_.push_back(state);
  }
  return place->second;
}

std::uint32_t Tariff::keep_only(std::uint32_t state) {
  const PipelineState kept = states_[state];
  states_.clear();
  numbers_.clear();
  number_of({});
  return number_of(kept);
}

}  // namespace srsim
