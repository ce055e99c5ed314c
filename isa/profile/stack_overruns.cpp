#include "srsim/isa/profile/stack_overruns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace srsim {

StackOverruns::StackOverruns(const Program& program) {
  // A boot loader and its application take turns in one RAM, so each stack may cross the other's
  // variables.
  if (program.images().size() > 1) {
    return;
  }
  std::vector<Variable> all;
  for (const Symbol& symbol : program.symbols()) {
    const auto holds_it = [&](const Segment& segment) {
      const std::uint32_t offset = symbol.address - segment.run_address;
      return segment.writable && offset < segment.memory_size &&
             symbol.size <= segment.memory_size - offset;
    };
    if (!symbol.is_code && symbol.size != 0 && symbol.size <= ~symbol.address &&
        std::ranges::any_of(program.segments(), holds_it)) {
      all.push_back({symbol.address, symbol.address + symbol.size, &symbol});
    }
  }
  // Of symbols that nest, the innermost is the variable: a compiler may have merged several.
  std::ranges::stable_sort(all, {},
                           [](const Variable& it) { return std::pair(it.end, ~it.start); });
  for (const Variable& variable : all) {
    if (variables_.empty() || variable.start >= variables_.back().end) {
      variables_.push_back(variable);
    }
  }
}

const StackOverruns::Variable* StackOverruns::home_of(std::uint32_t start) const {
  // A linker script may round the top of an array up, to align the stack.
  constexpr std::uint64_t kAlignment = 8;
  const auto above = std::ranges::lower_bound(variables_, start, {}, &Variable::start);
  return above != variables_.begin() && start < (above - 1)->end + kAlignment ? &*(above - 1)
                                                                              : nullptr;
}

std::size_t StackOverruns::count_below(std::uint32_t start) const {
  const Variable* home = home_of(start);
  const auto first_other = std::ranges::lower_bound(
      variables_, home != nullptr ? home->start : start, {}, &Variable::start);
  return static_cast<std::size_t>(first_other - variables_.begin());
}

std::uint32_t StackOverruns::floor_below(std::uint32_t start) const {
  const std::size_t count = count_below(start);
  return count == 0 ? 0 : variables_[count - 1].end;
}

void StackOverruns::add(bool on_process, std::uint32_t start, std::uint32_t lowest) {
  const Overrun overrun{on_process, start, lowest};
  Overrun& known = overruns_.try_emplace(floor_below(start), overrun).first->second;
  known = lowest < known.lowest ? overrun : known;
}

std::string StackOverruns::describe(const Overrun& overrun) const {
  constexpr std::size_t kMostNames = 8;
  std::string names;
  std::size_t count = 0;
  for (std::size_t i = count_below(overrun.start); i-- > 0 && variables_[i].end > overrun.lowest;) {
    if (count++ < kMostNames) {
      names += fmt::format("{}'{}'", names.empty() ? "" : ", ", variables_[i].symbol->name);
    }
  }
  if (count > kMostNames) {
    names += fmt::format(" and {} more", count - kMostNames);
  }
  const Variable* home = home_of(overrun.start);
  return fmt::format(
      "the {} stack grew {}into the variable{} {}: SP reached {:#010x}, {} bytes too far",
      overrun.on_process ? "process" : "main",
      home != nullptr ? "out of '" + home->symbol->name + "' " : "", count == 1 ? "" : "s", names,
      overrun.lowest, floor_below(overrun.start) - overrun.lowest);
}

std::vector<std::string> StackOverruns::warnings() const {
  constexpr std::size_t kMostStacks = 20;
  std::vector<std::string> warnings;
  for (auto it = overruns_.rbegin(); it != overruns_.rend() && warnings.size() < kMostStacks;
       ++it) {
    warnings.push_back(describe(it->second));
  }
  if (overruns_.size() > kMostStacks) {
    warnings.push_back(
        fmt::format("{} more stacks grew into variables", overruns_.size() - kMostStacks));
  }
  return warnings;
}

}  // namespace srsim
