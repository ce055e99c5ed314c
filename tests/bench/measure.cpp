#include "measure.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>

#include "support/paths.hpp"

namespace srsim::bench {
namespace {

test::Finished middle_of(std::vector<test::Finished> runs) {
  std::ranges::sort(runs, {}, &test::Finished::seconds);
  return runs[runs.size() / 2];
}

}  // namespace

bool Settings::wants(const std::string& name) const {
  return names.empty() || std::ranges::count(names, name) != 0;
}

Guest own_firmware(const std::string& name) {
  return {test::binary_dir() / "tests/bench" / (name + ".elf")};
}

Guest kernel(const std::string& name, int scale) {
  return {own_firmware("kernels").elf, {"kernel=" + name, "scale=" + std::to_string(scale)}};
}

Guest bundled(const std::string& name, test::Command arguments) {
  return {test::workload(name), std::move(arguments)};
}

test::Finished succeeded(test::Finished finished) {
  if (finished.status != 0) {
    throw std::runtime_error(
        fmt::format("a run ended with status {}: {}", finished.status, finished.err));
  }
  return finished;
}

test::Finished on_srsim(const Guest& guest, const test::Command& options,
                        const test::ProcessOptions& process) {
  test::Command command{"run", guest.elf};
  command.insert(command.end(), options.begin(), options.end());
  command.emplace_back("--");
  command.insert(command.end(), guest.arguments.begin(), guest.arguments.end());
  return succeeded(test::run_srsim(command, process));
}

test::Finished on_qemu(const Guest& guest, const test::ProcessOptions& process) {
  return succeeded(test::run_qemu(guest.elf, guest.arguments, {}, process));
}

double summary_figure(const test::Finished& run, const std::string& label) {
  const std::size_t place = run.err.find("\n" + label + " ");
  if (place == std::string::npos) {
    throw std::runtime_error("the summary lacks " + label + ": " + run.err);
  }
  std::string rest = run.err.substr(place + 1 + label.size());
  std::erase(rest, ',');
  return std::stod(rest);
}

std::string Pairing::ratio_text() const {
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", ratio, least_ratio, greatest_ratio);
}

Pairing side_by_side(int rounds, const Runner& first, const Runner& second) {
  std::vector<test::Finished> firsts;
  std::vector<test::Finished> seconds;
  std::vector<double> ratios;
  for (int round = 0; round < rounds; ++round) {
    firsts.push_back(first());
    seconds.push_back(second());
    ratios.push_back(firsts.back().seconds / seconds.back().seconds);
  }
  std::ranges::sort(ratios);
  return {middle_of(firsts), middle_of(seconds), ratios[ratios.size() / 2], ratios.front(),
          ratios.back()};
}

test::Finished median_run(int rounds, const Runner& run) {
  std::vector<test::Finished> runs(static_cast<std::size_t>(rounds));
  std::ranges::generate(runs, run);
  return middle_of(runs);
}

}  // namespace srsim::bench
