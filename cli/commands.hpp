#pragma once

#include <memory>
#include <vector>

#include "srsim/cli/command.hpp"

namespace srsim::cli {

/// In the order of `srsim --help`.
std::vector<std::unique_ptr<Command>> make_commands();

std::unique_ptr<Command> make_demo_command();
std::unique_ptr<Command> make_paper_command();
std::unique_ptr<Command> make_run_command();
std::unique_ptr<Command> make_compare_command();
std::unique_ptr<Command> make_sweep_command();
std::unique_ptr<Command> make_report_command();
std::unique_ptr<Command> make_map_command();
std::unique_ptr<Command> make_list_command();

}  // namespace srsim::cli
