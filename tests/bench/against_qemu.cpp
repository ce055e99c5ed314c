// The simulator's speed beside QEMU's, and beside a real chip's.

#include <fmt/core.h>

#include <cmath>
#include <stdexcept>

#include "measure.hpp"

namespace srsim::bench {
namespace {

using NamedGuests = std::vector<std::pair<std::string, Guest>>;

std::string rates(const test::Finished& run) {
  return fmt::format("{:.0f} | {:.1f}", summary_figure(run, "instructions") / run.seconds / 1e6,
                     summary_figure(run, "cycles") / kRealClockHz / run.seconds);
}

void print_group(const Settings& settings, const NamedGuests& guests, bool with_mean) {
  double log_sum = 0;
  int count = 0;
  for (const auto& named : guests) {
    if (!settings.wants(named.first)) {
      continue;
    }
    const Pairing pair = side_by_side(
        settings.rounds, [&] { return on_srsim(named.second); },
        [&] { return on_qemu(named.second); });
    if (pair.first.out != pair.second.out) {
      throw std::runtime_error(named.first + " prints something else on QEMU");
    }
    fmt::print("| {} | {:.3f} | {:.3f} | {} | {} |\n", named.first, pair.first.seconds,
               pair.second.seconds, pair.ratio_text(), rates(pair.first));
    log_sum += std::log(pair.ratio);
    ++count;
  }
  if (with_mean && count > 1) {
    fmt::print("| **geometric mean of the above** | | | **{:.2f}** | | |\n",
               std::exp(log_sum / count));
  }
}

}  // namespace

void compare_with_qemu(const Settings& settings) {
  fmt::print(
      "| program | srsim, s | QEMU, s | ratio (least to greatest) | million instructions/s "
      "| times a 150 MHz core |\n|---|--:|--:|--:|--:|--:|\n");
  NamedGuests programs;
  for (const char* name : {"alu", "copy", "sort", "recursion", "division", "dsp", "printf"}) {
    programs.emplace_back(name, kernel(name, 100));
  }
  programs.emplace_back("scheduler", own_firmware("scheduler"));
  programs.emplace_back("harmonic", bundled("harmonic", {"impl=soft", "terms=50000000"}));
  programs.emplace_back("neuron", bundled("izhikevich", {"impl=soft", "spikes=3000"}));
  print_group(settings, programs, true);

  NamedGuests corners{{"harmonic-5M", bundled("harmonic", {"impl=soft", "terms=5000000"})}};
  for (const char* name :
       {"indirect", "division-sites", "shared-page", "unaligned", "atomics", "exceptions"}) {
    corners.emplace_back(name, kernel(name, 50));
  }
  corners.emplace_back("empty", own_firmware("empty"));
  print_group(settings, corners, false);
}

void compare_with_real_time(const Settings& settings) {
  fmt::print(
      "\n| on the accelerator | srsim, s | million instructions/s | times a 150 MHz core |\n"
      "|---|--:|--:|--:|\n");
  const NamedGuests guests{{"harmonic-accel", bundled("harmonic", {"impl=accel", "terms=5000000"})},
                           {"neuron-accel", bundled("izhikevich", {"impl=accel"})}};
  for (const auto& named : guests) {
    if (settings.wants(named.first)) {
      const test::Finished run =
          median_run(settings.rounds, [&] { return on_srsim(named.second); });
      fmt::print("| {} | {:.3f} | {} |\n", named.first, run.seconds, rates(run));
    }
  }
}

}  // namespace srsim::bench
