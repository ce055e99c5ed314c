#pragma once

#include <gtest/gtest.h>

#include <cstdint>
#include <string>

#include "srsim/isa/machine.hpp"
#include "support/firmware.hpp"

namespace srsim::test {

struct Rig {
  /// Runs before the clock starts.
  std::string setup{};
  /// Added to the default map.
  std::string map{};
};

inline const Rig kCortexM3 = {.map = "cpu: {model: cortex-m3}"};

inline std::string repeated(int count, const std::string& line) {
  return "\n.rept " + std::to_string(count) + "\n" + line + "\n.endr\n";
}

/// The cycles of some lines, which start on a word boundary as a branch target would. Both engines
/// must agree, the fast one cold and hot. r0 to r3 point to words that point to themselves, r6 is
/// 0, r7 points to the rounding unit, and the flags say "equal".
inline std::uint64_t cycles_of(const std::string& lines, const Rig& rig = {}) {
  // The frame turns on an FPU, which a Cortex-M3 ignores.
  const auto program = Program::load(assemble(R"(
      ldr r7, =0xE0101100
      .irp n, 0, 1, 2, 3
      ldr r\n, =0x20000100 + \n * 0x100
      str r\n, [r\n]
      .endr
      movs r6, #0
  )" + rig.setup + "\n b 99f; .ltorg; .balign 4\n 99: begin timed\n" +
                                              lines + "\n end timed\n movs r0, #0; b exit"));
  const Map map = parse_map("schema: 1\nextends: default\n" + rig.map);
  const auto run = [&](EngineChoice engine, std::uint32_t hot_after) {
    RunOptions options;
    options.engine = engine;
    options.hot_after = hot_after;
    RunResult result = Machine(program, map, options).run();
    EXPECT_EQ(result.code, 0) << result.message << "\n" << lines;
    return result.regions["timed"].cycles;
  };
  const std::uint64_t cycles = run(EngineChoice::kPlain, 0);
  EXPECT_EQ(run(EngineChoice::kAuto, RunOptions().hot_after), cycles) << lines;
  EXPECT_EQ(run(EngineChoice::kAuto, 0), cycles) << lines;
  return cycles;
}

}  // namespace srsim::test
