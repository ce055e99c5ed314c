#pragma once

#include <string>

#include "srsim/cli/io/output_file.hpp"
#include "srsim/cli/text/table.hpp"
#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/result.hpp"

namespace srsim::cli {

/// For callgrind_annotate and KCachegrind.
std::string callgrind_text(const Program& program, const RunResult& result, const Profile& profile);

/// One line for each call stack, "main;f;g 1234", as flame graph tools read them.
void write_collapsed_stacks(OutputFile& file, const Program& program, const Profile& profile);

/// Each instruction of `function`, run or not, with its count, cycles and stalls.
std::string annotation_text(const Program& program, const RunResult& result, const Profile& profile,
                            const Symbol& function);

/// The functions with the most cycles of their own.
Table hottest_functions(const Program& program, const RunResult& result, const Profile& profile);

}  // namespace srsim::cli
