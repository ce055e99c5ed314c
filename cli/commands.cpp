#include "srsim/cli/commands.hpp"

namespace srsim::cli {

std::vector<std::unique_ptr<Command>> make_commands() {
  std::vector<std::unique_ptr<Command>> commands;
  // A first look.
  commands.push_back(make_demo_command());
  commands.push_back(make_paper_command());

  // Users' programs.
  commands.push_back(make_run_command());
  commands.push_back(make_compare_command());
  commands.push_back(make_sweep_command());
  commands.push_back(make_report_command());

  // Maps.
  commands.push_back(make_map_command());
  commands.push_back(make_list_command());

  return commands;
}

}  // namespace srsim::cli
