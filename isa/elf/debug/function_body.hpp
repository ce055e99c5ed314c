#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "srsim/isa/elf/program.hpp"

struct Dwarf;

namespace srsim::elf {

/// One compiled form of a function: one that can be called, or an inlined copy.
struct FunctionBody {
  struct Range {
    std::uint32_t start;
    std::uint32_t end;
  };

  std::string name;
  SourceLine declared;
  std::uint32_t entry = 0;
  /// With the code that is inlined in it.
  std::vector<Range> ranges;
};

/// Each comes before those that are inlined in it.
std::vector<FunctionBody> read_function_bodies(Dwarf* dwarf);

}  // namespace srsim::elf
