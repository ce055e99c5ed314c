#pragma once

#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/profile/code_counts.hpp"
#include "srsim/isa/profile/coverage.hpp"

namespace srsim {

/// Throws Error if none of the program's code has a line of source.
void require_source_lines(const Program& program);

/// Puts the instructions' counts down to lines, branches and functions.
Coverage source_coverage(const Program& program, Decoder& decoder, const CodeCounts& counts);

}  // namespace srsim
