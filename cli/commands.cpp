#include "srsim/cli/commands.hpp"

namespace srsim::cli {

std::vector<std::unique_ptr<Command>> make_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  // A first look.

  // Users' programs.

  // Maps.

  return commands;
}

}  // namespace srsim::cli
