#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "support/process.hpp"

namespace srsim::bench {

/// A program with its arguments.
struct Guest {
  std::string elf;
  test::Command arguments{};
};

/// A file that the build puts beside the benchmark.
std::filesystem::path own_file(const std::string& name);
Guest kernel(const std::string& name, int scale);
Guest own_firmware(const std::string& name);
Guest bundled(const std::string& name, test::Command arguments);

/// Throws unless the program exits with 0.
test::Finished on_qemu(const Guest& guest, const test::ProcessOptions& process = {});

/// The first number after `label` in a run's summary.
double summary_figure(const test::Finished& run, const std::string& label);
double million_instructions_a_second(const test::Finished& run);

/// A figure that is taken once in each round.
struct Spread {
  explicit Spread(std::vector<double> figures);
  std::string text() const;

  double median;
  double least;
  double greatest;
};

/// Two processes, run in turns.
struct Pairing {
  /// The runs of median time.
  test::Finished first;
  test::Finished second;
  /// The first's time over the second's, and its seconds beyond the second's.
  Spread ratio;
  Spread excess;
};

using Runner = std::function<test::Finished()>;

/// The simulator that is measured, and how often.
struct Rig {
  std::filesystem::path program;
  int rounds = 5;

  /// Each throws unless srsim exits with 0.
  test::Finished srsim(test::Command command, const test::ProcessOptions& process = {}) const;
  test::Finished run(const Guest& guest, const test::Command& options = {},
                     const test::ProcessOptions& process = {}) const;

  Pairing side_by_side(const Runner& first, const Runner& second) const;
  test::Finished median_run(const Runner& runner) const;
};

/// What one name on the command line measures.
struct Row {
  std::string name;
  /// Prints its lines of the table. Returns those of its ratios that belong in the table's means.
  std::function<std::vector<double>(const Rig&)> measure;
};

/// In Markdown. The ratios start in the fourth column.
struct Table {
  std::string head;
  std::vector<Row> rows;
};

/// The programs of this repository, in software and on the accelerator.
std::vector<Table> tables_beside_qemu();
/// Every `*.elf` in the folder, beside QEMU or from flash. Throws if there is none.
Table folder_table(const std::filesystem::path& folder, bool from_flash);
/// A guest with its code at 0 and its data elsewhere, from two kinds of cached flash and from RAM.
Row on_cached_flash(const std::string& name, const Guest& guest);
std::string flash_head();
Table table_of_flash();
Table table_of_features();

}  // namespace srsim::bench
