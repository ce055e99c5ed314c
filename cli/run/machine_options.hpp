#pragma once

#include <memory>
#include <string>
#include <vector>

#include "srsim/cli/command.hpp"
#include "srsim/cli/io/output_file.hpp"
#include "srsim/cli/results/record.hpp"
#include "srsim/isa/machine.hpp"

namespace srsim::cli {

/// What `run`, `compare` and `sweep` all ask of the machine.
class MachineOptions {
 public:
  void declare(Usage& usage);

  /// One program of these operands and those of --load. The files become inputs.
  std::shared_ptr<const Program> load_program(const std::vector<std::string>& images,
                                              FileSet& files) const;
  /// `overrides` come after those of --set. The map's files become inputs. Its plugins may lie
  /// beside the program.
  Map load_map(const Program& program, FileSet& files,
               const std::vector<std::string>& overrides = {}) const;
  /// Throws Error if --root is not a folder.
  RunOptions run_options(const Context& context) const;

 private:
  std::string map_ = "default";
  std::vector<std::string> more_images_;
  MapOptions map_options_;
  RunOptions run_;
  std::string root_ = ".";
};

Option plugin_folder_option(MapOptions& target);
Option program_operands(std::vector<std::string>& target);

/// A program's name as the user gave it, less its folder, and then these words.
std::string run_label(const std::string& name_or_path, const std::vector<std::string>& words);

RunRecord make_record(std::string label, RunResult result, const RunOptions& options);

}  // namespace srsim::cli
