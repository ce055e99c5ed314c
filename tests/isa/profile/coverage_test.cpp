#include <gmock/gmock.h>

#include "isa/board_program.hpp"
#include "isa/run/checked_run.hpp"
#include "srsim/base/error.hpp"

namespace srsim::test {
namespace {

using testing::ElementsAre;

/// Of the file with this name. Expects the same from both engines, cold and hot, beside a profile
/// or not, and the counts of a run without coverage.
FileCoverage coverage_of(const std::filesystem::path& elf, const std::string& name) {
  const auto program = Program::load(elf);
  const Map map = load_map("default");
  RunOptions options;
  const RecordedRun bare(program, map, options);
  options.coverage = true;
  const RecordedRun cold(program, map, options);
  options.hot_after = 2;
  options.profile = true;
  const RecordedRun hot(program, map, options);
  options.engine = EngineChoice::kPlain;
  const RecordedRun plain(program, map, options);
  for (const RecordedRun* run : {&cold, &hot, &plain}) {
    EXPECT_EQ(run->outcome(), bare.outcome());
    EXPECT_TRUE(run->coverage == cold.coverage);
  }
  for (const auto& [path, file] : cold.coverage.value_or(Coverage{}).files) {
    if (path.ends_with(name)) {
      return file;
    }
  }
  return {};
}

TEST(Coverage, CountsEachKindOfConditionAndOfTable) {
  const FileCoverage file = coverage_of(assemble(R"(movs r4, #0
      again: and r0, r4, #3
      cbz r0, 1f
      cmp r0, #1
      ite eq
      moveq r1, #1
      movne r1, #2
      1: tbb [pc, r0]
      2: .byte (3f - 2b) / 2, (4f - 2b) / 2, (4f - 2b) / 2, (4f - 2b) / 2, (5f - 2b) / 2, 0
      3: nop
      4: adds r4, #1
      cmp r4, #20
      bne again
      b exit
      5: beq 5b)"),
                                        "body.s");
  using Branches = std::vector<std::vector<std::uint64_t>>;
  const std::map<unsigned, LineCoverage> expected = {{1, {1, {}}},
                                                     {2, {20, {}}},
                                                     {3, {20, Branches{{15, 5}}}},
                                                     {4, {15, Branches{{5, 10}}}},
                                                     {6, {5, {}}},
                                                     {7, {10, {}}},
                                                     {8, {20, Branches{{5, 15, 0}}}},
                                                     {10, {5, {}}},
                                                     {11, {20, {}}},
                                                     {12, {20, {}}},
                                                     {13, {20, Branches{{1, 19}}}},
                                                     {14, {1, {}}},
                                                     {15, {0, Branches{{0, 0}}}}};
  for (const auto& [number, line] : expected) {
    EXPECT_EQ(file.lines.at(number).count, line.count) << number;
    EXPECT_EQ(file.lines.at(number).branches, line.branches) << number;
  }
  EXPECT_EQ(file.lines.size(), expected.size());
}

TEST(Coverage, AddsUpInlinedCopiesAndTakesNoLoopForACall) {
  const FileCoverage file = coverage_of(compile_on_board(R"(volatile int sink, left = 7;
      static inline void note(int x) {
        sink = x;
      }
      __attribute__((noipa)) void spin(volatile int* count) {
        while (--*count != 0) {}
      }
      void unused(void) { note(0); }
      int main(void) {
        spin(&left);
        for (left = 3; left != 0; --left) note(left);
        note(9);
        return 0;
      })",
                                                         {"-O2"}),
                                        "app.c");
  EXPECT_THAT(file.functions,
              ElementsAre(FunctionCoverage{"note", 2, 4}, FunctionCoverage{"spin", 5, 1},
                          FunctionCoverage{"unused", 8, 0}, FunctionCoverage{"main", 9, 1}));
  EXPECT_EQ(file.lines.at(3).count, 4U);
  EXPECT_EQ(file.lines.at(6).count, 7U);
}

TEST(Coverage, LeavesOutWhatTheLinkerDiscarded) {
  const FileCoverage file =
      coverage_of(compile_on_board("int gone(int x) { return x > 0 ? x : 7; }\nint main(void) {}",
                                   {"-O0", "-ffunction-sections", "-Wl,--gc-sections"}),
                  "app.c");
  EXPECT_THAT(file.functions, ElementsAre(FunctionCoverage{"main", 2, 1}));
  EXPECT_THAT(file.lines, ElementsAre(testing::Key(2)));
}

TEST(Coverage, IsRefusedBeforeTheRunIfThereAreNoLines) {
  RunOptions options;
  options.coverage = true;
  const auto program = Program::load(compile_on_board("int main(void) {}", {"-g0"}));
  EXPECT_THROW(Machine(program, load_map("default"), options), Error);
}

}  // namespace
}  // namespace srsim::test
