#pragma once

#include <memory>

#include "srsim/cli/command.hpp"

namespace srsim::cli {

std::unique_ptr<Command> make_map_command();
std::unique_ptr<Command> make_list_command();

}  // namespace srsim::cli
