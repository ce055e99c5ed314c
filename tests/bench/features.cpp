// What devices, interrupts, the plain engine, regions, profiles, traces, long runs and sweeps cost.

#include <fmt/core.h>

#include <filesystem>
#include <stdexcept>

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

void print_overhead(const Rig& rig, const std::string& what, const Guest& guest,
                    const test::Command& options) {
  const Pairing pair =
      rig.side_by_side([&] { return rig.run(guest, options); }, [&] { return rig.run(guest); });
  print_row(what, pair.ratio.text() + " times the time without");
}

/// The time that one loop takes on a register, beyond the time that it takes on a word of memory.
void print_access_time(const Rig& rig, const std::string& what, const std::string& device,
                       const std::string& address) {
  constexpr int kPairs = 20'000'000;
  const auto loop_on = [&](const std::string& target) {
    return rig.run(
        {own_firmware("accesses").elf, {"address=" + target, fmt::format("pairs={}", kPairs)}},
        {"--map", own_file("accumulator.yaml"), "--allow-plugins"});
  };
  const Pairing pair =
      rig.side_by_side([&] { return loop_on(address); }, [&] { return loop_on("0x20000000"); });
  if (summary_figure(pair.first, device) != kPairs) {
    throw std::runtime_error("the loop does not reach " + device);
  }
  const auto each = [](double seconds) { return seconds * 1e9 / (2 * kPairs); };
  print_row(what, fmt::format("{:.1f} ns ({:.1f} to {:.1f}) more than one to memory",
                              each(pair.excess.median), each(pair.excess.least),
                              each(pair.excess.greatest)));
}

void measure_accesses(const Rig& rig) {
  print_access_time(rig, "access to the rounding unit's SR_S32_32", "rounder", "0xE0101120");
  print_access_time(rig, "access to a loaded plugin's register", "accumulator", "0x40030000");
}

void measure_interrupts(const Rig& rig) {
  constexpr double kPeriod = 1000;  // as in the firmware
  const Pairing pair = rig.side_by_side([&] { return rig.run(kernel("interrupted-alu", 20)); },
                                        [&] { return rig.run(kernel("alu", 20)); });
  const auto each = [&](double seconds) {
    return seconds * 1e6 * kPeriod / summary_figure(pair.first, "cycles");
  };
  print_row("interrupt of alu by SysTick, with its return",
            fmt::format("{:.1f} µs ({:.1f} to {:.1f})", each(pair.excess.median),
                        each(pair.excess.least), each(pair.excess.greatest)));
}

void measure_plain_engine(const Rig& rig) {
  const auto on = [&](const char* engine) {
    return rig.run(kernel("sort", 20), {"--engine", engine});
  };
  const Pairing pair = rig.side_by_side([&] { return on("plain"); }, [&] { return on("fast"); });
  print_row(
      "plain engine on sort",
      fmt::format("{} times the fast one's time; {:.0f} million instructions/s against {:.0f}",
                  pair.ratio.text(), million_instructions_a_second(pair.first),
                  million_instructions_a_second(pair.second)));
}

void measure_regions(const Rig& rig) {
  print_overhead(rig, "region around sort's qsort", kernel("sort", 50), {"--region", "qsort"});
  print_overhead(rig, "region around copy's memcpy", kernel("copy", 50), {"--region", "memcpy"});
  print_overhead(rig, "region around the scheduler's crc_of", own_firmware("scheduler"),
                 {"--region", "crc_of"});
  print_overhead(rig, "region around sort's compare_words, of 8 instructions", kernel("sort", 50),
                 {"--region", "compare_words"});
  print_overhead(rig, "region around mix, of 9 instructions, in a loop that only calls it",
                 kernel("calls", 50), {"--region", "mix"});
  print_overhead(rig, "region around recursion's fibonacci", kernel("recursion", 50),
                 {"--region", "fibonacci"});
}

void measure_profiles(const Rig& rig) {
  const test::Command options{"--profile", test::scratch_dir() / "callgrind.out"};
  for (const char* name : {"alu", "sort", "recursion", "printf"}) {
    print_overhead(rig, fmt::format("profile of {}", name), kernel(name, 50), options);
  }
  print_overhead(rig, "profile of neuron", bundled("izhikevich", {"impl=soft"}), options);
}

void measure_traces(const Rig& rig) {
  for (const char* ending : {"txt", "csv", "jsonl", "vcd"}) {
    const auto file = test::scratch_dir() / fmt::format("trace.{}", ending);
    const auto trace = [&](const char* terms) {
      test::Finished run =
          rig.run(bundled("harmonic", {"impl=accel", terms}), {"--trace", file}, kGauged);
      std::filesystem::remove(file);
      return run;
    };
    const test::Finished small = trace("terms=100000");
    const test::Finished run = rig.median_run([&] { return trace("terms=1000000"); });
    // The sum reads each result, and writes each argument.
    const double accesses = 2 * summary_figure(run, "rounder");
    print_row(fmt::format("trace as .{}", ending),
              fmt::format("{:.1f} million accesses/s in {}; a tenth as many in {}",
                          accesses / run.seconds / 1e6, mebibytes(run), mebibytes(small)));
  }
}

void measure_growth(const Rig& rig) {
  const Guest empty = own_firmware("empty");
  print_row("empty program", fmt::format("{}; QEMU {}", mebibytes(rig.run(empty, {}, kGauged)),
                                         mebibytes(on_qemu(empty, kGauged))));
  const Pairing pair = rig.side_by_side([&] { return rig.run(kernel("sort", 400), {}, kGauged); },
                                        [&] { return rig.run(kernel("sort", 40), {}, kGauged); });
  print_row("ten times the instructions of sort",
            fmt::format("{} times the time; {} against {}", pair.ratio.text(),
                        mebibytes(pair.first), mebibytes(pair.second)));
}

void measure_sweeps(const Rig& rig) {
  const auto sweep = [&](const char* seeds, const char* jobs, const char* terms) {
    return rig.srsim(
        {"sweep", "harmonic", "--seeds", seeds, "--jobs", jobs, "--", "impl=accel", terms},
        {.directory = test::scratch_dir(), .wrapper = kGauged.wrapper});
  };
  print_row("sweep of 1,000 runs",
            fmt::format("{}; of 100 runs {}", mebibytes(sweep("1000", "2", "terms=1000")),
                        mebibytes(sweep("100", "2", "terms=1000"))));
  const Pairing pair = rig.side_by_side([&] { return sweep("40", "1", "terms=1000000"); },
                                        [&] { return sweep("40", "2", "terms=1000000"); });
  print_row("sweep on two cores", pair.ratio.text() + " times as fast as on one");
}

Row feature(const char* name, void (*measure)(const Rig&)) {
  return {name, [measure](const Rig& rig) {
            measure(rig);
            return std::vector<double>();
          }};
}

}  // namespace

Table table_of_features() {
  return {"| feature | cost |\n|---|---|\n",
          {feature("access", measure_accesses), feature("interrupts", measure_interrupts),
           feature("plain", measure_plain_engine), feature("regions", measure_regions),
           feature("profile", measure_profiles), feature("trace", measure_traces),
           feature("growth", measure_growth), feature("sweep", measure_sweeps)}};
}

}  // namespace srsim::bench
