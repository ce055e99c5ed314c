#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "srsim/isa/elf/program.hpp"

struct Dwarf;

namespace srsim::elf {

/// Where DWARF says that the compiler has put copies of functions into their callers.
class Inlining {
 public:
  Inlining() = default;
  explicit Inlining(Dwarf* dwarf);

  /// An address in each inlined copy.
  std::vector<std::uint32_t> copies_of(const Symbol& function) const;

  struct Copy {
    std::uint64_t origin = 0;  // the offset of the entry that describes the function
    std::string linkage_name;
    std::uint32_t address = 0;
  };

 private:
  std::vector<Copy> copies_;
  std::map<std::uint32_t, std::uint64_t> origins_;  // of the copies that can be called, by address
};

}  // namespace srsim::elf
