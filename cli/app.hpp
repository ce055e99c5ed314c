#pragma once

#include <string>
#include <vector>

#include "srsim/cli/command.hpp"

namespace srsim::cli {

/// Parses the words after the program's name and runs their command. Returns the exit status.
/// Throws Error for bad usage and bad input.
int run_app(std::vector<std::string> words, const Context& context);

}  // namespace srsim::cli
