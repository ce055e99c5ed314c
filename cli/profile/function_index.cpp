#include "srsim/cli/profile/function_index.hpp"

#include <fmt/core.h>

#include "srsim/cli/text/escape.hpp"

namespace srsim::cli {

FunctionIndex::FunctionIndex(const Program& program, const Profile& profile) : program_(program) {
  for (const CallProfile& call : profile.calls) {
    entries_.insert(call.target);
  }
  for (const StackProfile& stack : profile.stacks) {
    entries_.insert(stack.function);
  }
  // Code with no symbol is no part of a function that has one.
  bool follows_a_symbol = true;
  for (const InstructionProfile& instruction : profile.instructions) {
    const bool has_symbol = program.function_at(instruction.address) != nullptr;
    if (follows_a_symbol && !has_symbol) {
      entries_.insert(instruction.address);
    }
    follows_a_symbol = has_symbol;
  }
}

ProfiledFunction FunctionIndex::at(std::uint32_t address) const {
  if (const Symbol* symbol = program_.function_at(address)) {
    return {symbol->address, printable(symbol->name)};
  }
  const auto after = entries_.upper_bound(address);
  const std::uint32_t entry = after == entries_.begin() ? address : *std::prev(after);
  return {entry, fmt::format("0x{:08x}", entry)};
}

}  // namespace srsim::cli
