#include "srsim/isa/count/tariff.hpp"

#include <algorithm>

namespace srsim {
namespace {

void collect_counts(Block::Hot& hot) {
  if ((hot.count[0] | hot.count[1]) != 0) {
    hot.entry->exits[0].count += hot.count[0];
    hot.entry->exits[1].count += hot.count[1];
    hot.count = {};
  }
}

}  // namespace

Tariff::Tariff(CpuModel model) : pipeline_(model) {
  number_of({});
  Instruction division;
  division.timing = TimingClass::kDivide;
  const auto with_leading_zeros = [](std::size_t count) {
    return static_cast<std::uint32_t>(0x80000000ULL >> count);
  };
  for (std::size_t row = 0; row < division_exits_.size(); ++row) {
    for (std::size_t column = 0; column < division_exits_[row].size(); ++column) {
      const std::uint8_t cycles =
          pipeline_.operand_cycles(division, with_leading_zeros(row), with_leading_zeros(column));
      division_exits_[row][column] = (kUsual + cycles) * sizeof(Exit);
      division_cycles_.insert(cycles);
    }
  }
}

Exit& Tariff::exit_by_operands(Block& block, std::uint32_t first, std::uint32_t second) {
  const std::uint8_t cycles = pipeline_.operand_cycles(block.last(), first, second);
  return exit(block, kUsual + cycles, {.operand_cycles = cycles});
}

void Tariff::open_division_window(Block& block) {
  for (const std::uint8_t cycles : division_cycles_) {
    exit(block, kUsual + cycles, {.operand_cycles = cycles});
  }
  Block::Hot& hot = block.hot();
  hot.window_exits.front() = block.entry().exits.data();
  hot.window_base = 1;
  hot.window_size = block.last().signed_operands ? 0x7FFFFFFF : 0xFFFFFFFF;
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

std::uint32_t Tariff::walk(const Block& block, std::size_t length, PipelineState& state,
                           const Visitor& visit, std::uint64_t count) const {
  std::uint32_t cycles = 0;
  for (std::size_t i = 0; i < length; ++i) {
    const Step step = pipeline_.step(state, block.instructions[i], {}, block.fetch_wait_states);
    if (visit) {
      visit(block.instructions[i], step, count);
    }
    cycles += step.cycles;
    state = step.next;
  }
  return cycles;
}

void Tariff::install(Block& block, std::uint32_t state) {
  const auto known = std::ranges::find(block.entries, state, &Entry::state);
  Entry& entry = known != block.entries.end() ? **known : add_entry(block, state);
  Block::Hot& hot = block.hot();
  collect_counts(hot);
  hot.entry = &entry;
  hot.requirement = entry.requirement;
  hot.cost = {entry.exits[0].cost, entry.exits[1].cost};
  hot.window_size = 0;
}

Entry& Tariff::add_entry(Block& block, std::uint32_t state) {
  Entry& entry = *block.entries.emplace_back(std::make_unique<Entry>());
  entry.state = state;
  entry.before_last = states_[state];
  entry.lead = walk(block, block.instructions.size() - 1, entry.before_last, nullptr, 0);
  entry.requirement = Meter::requirement(state, entry.lead, block.instructions.size());
  add_exit(block, entry, kUsual, {});
  if (block.last().is_conditional()) {
    add_exit(block, entry, kNotExecuted, {.executed = !block.condition_matters});
  }
  return entry;
}

Exit& Tariff::add_exit(Block& block, Entry& entry, std::size_t variant, const Outcome& outcome) {
  const Step step =
      pipeline_.step(entry.before_last, block.last(), outcome, block.fetch_wait_states);
  block.hot().window_size = 0;  // it points to exits that may move
  entry.exits.resize(std::max(entry.exits.size(), variant + 1));
  Exit& exit = entry.exits[variant];
  exit.outcome = outcome;
  exit.cycles = entry.lead + step.cycles;
  exit.cycles_after_access = static_cast<std::int32_t>(step.cycles) - step.access_cycle;
  exit.cost =
      Meter::cost(entry.state, number_of(step.next), exit.cycles, block.instructions.size());
  return exit;
}

std::uint64_t Tariff::prefix(Block& block, std::size_t length, const Visitor& visit) {
  PipelineState state = states_[block.entry().state];
  const std::uint32_t cycles = walk(block, length, state, visit, 1);
  return Meter::cost(block.entry().state, number_of(state), cycles, length);
}

void Tariff::replay(Block& block, const Visitor& visit) const {
  std::ranges::for_each(block.ways, collect_counts);
  for (const auto& entry : block.entries) {
    std::uint64_t runs = 0;
    for (const Exit& exit : entry->exits) {
      if (exit.count != 0) {
        runs += exit.count;
        visit(
            block.last(),
            pipeline_.step(entry->before_last, block.last(), exit.outcome, block.fetch_wait_states),
            exit.count);
      }
    }
    if (runs != 0) {
      PipelineState state = states_[entry->state];
      walk(block, block.instructions.size() - 1, state, visit, runs);
    }
  }
}

}  // namespace srsim
