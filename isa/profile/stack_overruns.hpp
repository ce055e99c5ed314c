#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "srsim/isa/elf/program.hpp"

namespace srsim {

/// Notes the stacks that have grown into the program's variables. A stack may itself be a variable,
/// such as a task's array or the heap that it came from, and may then fill all of that.
class StackOverruns {
 public:
  explicit StackOverruns(const Program& program);

  /// The least SP at which a stack that grows down from `start` is clear of other variables.
  std::uint32_t floor_below(std::uint32_t start) const;
  /// SP has gone from `start` to `lowest`, which is below that floor.
  void add(bool on_process, std::uint32_t start, std::uint32_t lowest);
  std::vector<std::string> warnings() const;

 private:
  struct Variable {
    std::uint32_t start;
    std::uint32_t end;
    const Symbol* symbol;
  };
  struct Overrun {
    bool on_process;
    std::uint32_t start;
    std::uint32_t lowest;
  };

  /// The variable that a stack which starts here lies in, or null.
  const Variable* home_of(std::uint32_t start) const;
  /// How many variables lie below that stack and its home.
  std::size_t count_below(std::uint32_t start) const;
  std::string describe(const Overrun& overrun) const;

  /// By address. None overlaps another.
  std::vector<Variable> variables_;
  /// The deepest for each floor.
  std::map<std::uint32_t, Overrun> overruns_;
};

}  // namespace srsim
