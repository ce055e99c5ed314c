// What regions, profiles, traces, long runs and sweeps cost.

#include <fmt/core.h>

#include <filesystem>

#include "measure.hpp"
#include "support/paths.hpp"

namespace srsim::bench {
namespace {

// A child's own figure would include the memory of this program, from which it was forked.
const test::ProcessOptions kGauged{.wrapper = {"time", "--format", "\npeak %M"}};

std::string mebibytes(const test::Finished& gauged_run) {
  return fmt::format("{:.1f} MiB", summary_figure(gauged_run, "peak") / 1024);
}

void print_row(const std::string& what, const std::string& result) {
  fmt::print("| {} | {} |\n", what, result);
}

void print_overhead(int rounds, const std::string& what, const Guest& guest,
                    const test::Command& options) {
  const Pairing pair = side_by_side(
      rounds, [&] { return on_srsim(guest, options); }, [&] { return on_srsim(guest); });
  print_row(what, pair.ratio_text() + " times the time without");
}

void measure_regions(int rounds) {
  print_overhead(rounds, "region around sort's qsort", kernel("sort", 50), {"--region", "qsort"});
  print_overhead(rounds, "region around copy's memcpy", kernel("copy", 50), {"--region", "memcpy"});
  print_overhead(rounds, "region around the scheduler's crc_of", own_firmware("scheduler"),
                 {"--region", "crc_of"});
  print_overhead(rounds, "region around sort's compare_words, of 8 instructions",
                 kernel("sort", 50), {"--region", "compare_words"});
  print_overhead(rounds, "region around recursion's fibonacci", kernel("recursion", 50),
                 {"--region", "fibonacci"});
}

void measure_profiles(int rounds) {
  const test::Command options{"--profile", test::scratch_dir() / "callgrind.out"};
  for (const char* name : {"alu", "sort", "recursion", "printf"}) {
    print_overhead(rounds, fmt::format("profile of {}", name), kernel(name, 50), options);
  }
  print_overhead(rounds, "profile of neuron", bundled("izhikevich", {"impl=soft"}), options);
}

void measure_traces(int rounds) {
  for (const char* ending : {"txt", "csv", "jsonl", "vcd"}) {
    const auto file = test::scratch_dir() / fmt::format("trace.{}", ending);
    const auto trace = [&](const char* terms) {
      test::Finished run =
          on_srsim(bundled("harmonic", {"impl=accel", terms}), {"--trace", file}, kGauged);
      std::filesystem::remove(file);
      return run;
    };
    const test::Finished small = trace("terms=100000");
    const test::Finished run = median_run(rounds, [&] { return trace("terms=1000000"); });
    // The sum reads each result, and writes each argument.
    const double accesses = 2 * summary_figure(run, "rounder");
    print_row(fmt::format("trace as .{}", ending),
              fmt::format("{:.1f} million accesses/s in {}; a tenth as many in {}",
                          accesses / run.seconds / 1e6, mebibytes(run), mebibytes(small)));
  }
}

void measure_growth(int rounds) {
  const Guest empty = own_firmware("empty");
  print_row("empty program", fmt::format("{}; QEMU {}", mebibytes(on_srsim(empty, {}, kGauged)),
                                         mebibytes(on_qemu(empty, kGauged))));
  const Pairing pair = side_by_side(
      rounds, [] { return on_srsim(kernel("sort", 400), {}, kGauged); },
      [] { return on_srsim(kernel("sort", 40), {}, kGauged); });
  print_row("ten times the instructions of sort",
            fmt::format("{} times the time; {} against {}", pair.ratio_text(),
                        mebibytes(pair.first), mebibytes(pair.second)));
}

void measure_sweeps(int rounds) {
  const auto sweep = [](const char* seeds, const char* jobs, const char* terms) {
    return succeeded(test::run_srsim(
        {"sweep", "harmonic", "--seeds", seeds, "--jobs", jobs, "--", "impl=accel", terms},
        {.directory = test::scratch_dir(), .wrapper = kGauged.wrapper}));
  };
  print_row("sweep of 1,000 runs",
            fmt::format("{}; of 100 runs {}", mebibytes(sweep("1000", "2", "terms=1000")),
                        mebibytes(sweep("100", "2", "terms=1000"))));
  const Pairing pair = side_by_side(
      rounds, [&] { return sweep("40", "1", "terms=1000000"); },
      [&] { return sweep("40", "2", "terms=1000000"); });
  print_row("sweep on two cores", pair.ratio_text() + " times as fast as on one");
}

}  // namespace

void measure_features(const Settings& settings) {
  fmt::print("\n| feature | cost |\n|---|---|\n");
  for (const auto& [name, measure] : {std::pair{"regions", &measure_regions},
                                      {"profile", measure_profiles},
                                      {"trace", measure_traces},
                                      {"growth", measure_growth},
                                      {"sweep", measure_sweeps}}) {
    if (settings.wants(name)) {
      measure(settings.rounds);
    }
  }
}

}  // namespace srsim::bench
