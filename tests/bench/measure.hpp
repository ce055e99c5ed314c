#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/process.hpp"

namespace srsim::bench {

inline constexpr double kRealClockHz = 150e6;

struct Settings {
  int rounds = 5;
  /// The rows to measure; all if there are none.
  std::vector<std::string> names;

  bool wants(const std::string& name) const;
};

/// A program with its arguments.
struct Guest {
  std::string elf;
  test::Command arguments{};
};

Guest kernel(const std::string& name, int scale);
Guest own_firmware(const std::string& name);
Guest bundled(const std::string& name, test::Command arguments);

/// Each throws unless the program exits with 0.
test::Finished on_srsim(const Guest& guest, const test::Command& options = {},
                        const test::ProcessOptions& process = {});
test::Finished on_qemu(const Guest& guest, const test::ProcessOptions& process = {});
test::Finished succeeded(test::Finished finished);

/// The first number after `label` in a run's summary.
double summary_figure(const test::Finished& run, const std::string& label);

/// Two processes, run in turns.
struct Pairing {
  /// The runs of median time.
  test::Finished first;
  test::Finished second;
  /// Of the first's time over the second's, round by round.
  double ratio = 0;
  double least_ratio = 0;
  double greatest_ratio = 0;

  std::string ratio_text() const;
};

using Runner = std::function<test::Finished()>;
Pairing side_by_side(int rounds, const Runner& first, const Runner& second);
test::Finished median_run(int rounds, const Runner& run);

// Each prints a table in Markdown.
void compare_with_qemu(const Settings& settings);
void compare_with_real_time(const Settings& settings);
void measure_features(const Settings& settings);

}  // namespace srsim::bench
