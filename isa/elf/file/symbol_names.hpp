#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/isa/elf/program.hpp"

namespace srsim::elf {

/// The name as C++ source has it, or unchanged if it is not a mangled name.
std::string demangle(std::string_view linkage_name);

/// As Program::find_symbols and Program::require_function. `place` is for the error.
std::vector<const Symbol*> find_by_name(std::span<const Symbol> symbols, std::string_view name);
std::vector<const Symbol*> require_function(std::span<const Symbol> symbols, std::string_view name,
                                            const std::string& place);

}  // namespace srsim::elf
