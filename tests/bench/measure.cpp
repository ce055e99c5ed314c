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

test::Finished succeeded(const char* simulator, test::Finished run) {
  if (run.status != 0) {
    throw std::runtime_error(
        fmt::format("it ends with status {} on {}\n{}", run.status, simulator, run.err));
  }
  return run;
}

}  // namespace

std::filesystem::path own_file(const std::string& name) {
  return test::binary_dir() / "tests/bench" / name;
}

Guest own_firmware(const std::string& name) { return {own_file(name + ".elf")}; }

Guest kernel(const std::string& name, int scale) {
  return {own_firmware("kernels").elf, {"kernel=" + name, "scale=" + std::to_string(scale)}};
}

Guest bundled(const std::string& name, test::Command arguments) {
  return {test::workload(name), std::move(arguments)};
}

test::Finished on_qemu(const Guest& guest, const test::ProcessOptions& process) {
  return succeeded("QEMU", test::run_qemu(guest.elf, guest.arguments, {}, process));
}

double summary_figure(const test::Finished& run, const std::string& label) {
  const std::size_t place = run.err.rfind("\n" + label + " ");
  if (place == std::string::npos) {
    throw std::runtime_error("the summary lacks " + label + ": " + run.err);
  }
  std::string rest = run.err.substr(place + 1 + label.size());
  std::erase(rest, ',');
  return std::stod(rest);
}

double million_instructions_a_second(const test::Finished& run) {
  return summary_figure(run, "instructions") / run.seconds / 1e6;
}

Spread::Spread(std::vector<double> figures) {
  std::ranges::sort(figures);
  median = (figures[(figures.size() - 1) / 2] + figures[figures.size() / 2]) / 2;
  least = figures.front();
  greatest = figures.back();
}

std::string Spread::text() const {
  return fmt::format("{:.2f} ({:.2f} to {:.2f})", median, least, greatest);
}

test::Finished Rig::srsim(test::Command command, const test::ProcessOptions& process) const {
  command.insert(command.begin(), program);
  return succeeded("srsim", test::run_process(command, process));
}

test::Finished Rig::run(const Guest& guest, const test::Command& options,
                        const test::ProcessOptions& process) const {
  test::Command command{"run", guest.elf};
  command.insert(command.end(), options.begin(), options.end());
  command.emplace_back("--");
  command.insert(command.end(), guest.arguments.begin(), guest.arguments.end());
  return srsim(command, process);
}

Pairing Rig::side_by_side(const Runner& first, const Runner& second) const {
  std::vector<test::Finished> firsts;
  std::vector<test::Finished> seconds;
  std::vector<double> ratios;
  std::vector<double> excesses;
  for (int round = 0; round < rounds; ++round) {
    firsts.push_back(first());
    seconds.push_back(second());
    ratios.push_back(firsts.back().seconds / seconds.back().seconds);
    excesses.push_back(firsts.back().seconds - seconds.back().seconds);
  }
  return {middle_of(firsts), middle_of(seconds), Spread(ratios), Spread(excesses)};
}

test::Finished Rig::median_run(const Runner& runner) const {
  std::vector<test::Finished> runs(static_cast<std::size_t>(rounds));
  std::ranges::generate(runs, runner);
  return middle_of(runs);
}

}  // namespace srsim::bench
