#pragma once

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <array>
#include <string>
#include <vector>

#include "srsim/isa/machine.hpp"
#include "support/firmware.hpp"

namespace srsim::test {

/// A run with all that it printed and traced, and the registers at its end.
struct RecordedRun : RunResult, Observer {
  struct Access {
    std::uint64_t cycle;
    std::uint32_t pc;
    std::uint32_t address;
    std::uint32_t value;
  };

  RecordedRun(const std::shared_ptr<const Program>& its_program, const Map& map, RunOptions options)
      : program(its_program) {
    options.max_instructions = options.max_instructions.value_or(10'000'000);
    Machine machine(program, map, options, this);
    static_cast<RunResult&>(*this) = machine.run();
    for (unsigned n = 0; n < r.size(); ++n) {
      r.at(n) = machine.target().read_register(Register::kR0 + n);
    }
  }

  void on_output(Stream /*stream*/, std::string_view text) override { output += text; }
  void on_access(const AccessEvent& access) override {
    if (access.device != "scs") {
      accesses.push_back({access.cycle, access.pc, access.address, access.value});
    }
  }

  std::uint32_t label(const std::string& name) const {
    return program->find_symbols(name).at(0)->address;
  }

  /// What no engine and no way of watching the run may change.
  std::string outcome() const {
    std::string text = fmt::format("{} '{}' {} {} {}+{}\n{}\n", code, message, instructions, cycles,
                                   stack_bytes, process_stack_bytes, output);
    for (const std::uint32_t value : r) {
      text += fmt::format("{:x} ", value);
    }
    for (const auto& [name, totals] : devices) {
      text += fmt::format("\n{} {} {} {}", name, totals.reads, totals.writes, totals.stall_cycles);
    }
    for (const RoundingSite& site : rounding) {
      text += fmt::format("\n{:x} {} {} {} {} {}", site.place.pc, site.roundings, site.up,
                          site.exact, site.saturated, site.mean_error);
    }
    for (const auto& [name, totals] : memories) {
      for (const ReadTotals& reads : {totals.fetches, totals.data}) {
        text += fmt::format("\n{} {} {} {}", name, reads.hits, reads.misses, reads.stall_cycles);
      }
    }
    return text;
  }

  std::string region_details() const {
    std::string text;
    for (const auto& [name, region] : regions) {
      text += fmt::format("{} {} {} {} {} {} {} {}\n", name, region.calls, region.instructions,
                          region.cycles, region.elapsed_cycles.value_or(0), region.min_cycles,
                          region.mean_cycles, region.max_cycles);
    }
    return text;
  }

  /// The regions, the trace and the profile.
  std::string details() const {
    std::string text = region_details();
    for (const Access& access : accesses) {
      text +=
          fmt::format("{} {:x} {:x} {:x}\n", access.cycle, access.pc, access.address, access.value);
    }
    for (const InstructionProfile& row : profiled().instructions) {
      text += fmt::format("{:x} {} {}\n", row.address, row.count, row.cycles);
    }
    for (const CallProfile& call : profiled().calls) {
      text += fmt::format("{:x} {:x} {} {}\n", call.site, call.target, call.calls, call.cycles);
    }
    return text;
  }

  const Profile& profiled() const {
    static const Profile kNone;
    return profile ? *profile : kNone;
  }
  const FaultReport& report() const {
    static const FaultReport kNone;
    return fault ? *fault : kNone;
  }

  std::shared_ptr<const Program> program;
  std::string output;
  std::vector<Access> accesses;
  CoreRegisters r{};
};

inline Map default_map_with(const std::string& yaml) {
  return parse_map("schema: 1\nextends: default\n" + yaml);
}

/// Runs the lines on both engines, cold and hot, watched and unwatched, and expects the same from
/// each. Returns a run with a trace and a profile.
inline RecordedRun run_checked(const std::string& lines, RunOptions options = {},
                               const Map& map = load_map("default")) {
  const auto program = Program::load(assemble(lines));
  RunOptions bare = options;
  bare.regions.clear();
  const RecordedRun unwatched(program, map, bare);
  bare.hot_after = 0;
  EXPECT_EQ(RecordedRun(program, map, bare).outcome(), unwatched.outcome());

  options.hot_after = 2;
  const std::string unprofiled_regions = options.regions.empty()
                                             ? unwatched.region_details()
                                             : RecordedRun(program, map, options).region_details();
  options.tracing = Tracing::kAccesses;
  options.profile = true;
  RecordedRun watched(program, map, options);
  EXPECT_EQ(watched.outcome(), unwatched.outcome());
  EXPECT_EQ(watched.region_details(), unprofiled_regions);
  options.engine = EngineChoice::kPlain;
  const RecordedRun plain(program, map, options);
  EXPECT_EQ(plain.outcome(), unwatched.outcome());
  EXPECT_EQ(plain.details(), watched.details());

  std::array<std::uint64_t, 3> sums{};
  for (const InstructionProfile& row : watched.profiled().instructions) {
    sums[0] += row.count;
    sums[1] += row.cycles;
  }
  for (const StackProfile& stack : watched.profiled().stacks) {
    sums[2] += stack.cycles;
  }
  EXPECT_EQ(sums, (std::array{watched.instructions, watched.cycles, watched.cycles}));
  return watched;
}

/// Starts SysTick with its interrupt, every `period` cycles. It changes r0 and r1.
inline std::string start_systick(unsigned period) {
  return fmt::format(
      "ldr r0, =0xE000E010; ldr r1, ={}; str r1, [r0, #4]; movs r1, #7; str r1, [r0]\n",
      period - 1);
}

}  // namespace srsim::test
