#pragma once

#include <vector>

#include "srsim/isa/elf/file/elf_file.hpp"
#include "srsim/isa/elf/program.hpp"

namespace srsim::elf {

/// The records of .srsim_markers whose code is in the program, by address. Throws Error.
std::vector<Marker> read_markers(const File& file, const Program& program);

}  // namespace srsim::elf
