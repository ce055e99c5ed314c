#pragma once

#include <string>

#include "srsim/isa/elf/file/elf_file.hpp"

// Which processor an ELF file was built for, by its .ARM.attributes.
namespace srsim::elf {

/// What that is, if it is no Cortex-M; else "".
std::string objection_to_target(const File& file);

/// As Image::core.
std::string target_core(const File& file);

}  // namespace srsim::elf
