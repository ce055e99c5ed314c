#include "cli/cli_support.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "support/firmware.hpp"

namespace srsim::cli {
namespace {

class ProfileOption : public InFolder {
 protected:
  /// The first figure, cycles, on the line of callgrind_annotate's table that holds `name`.
  std::string annotated_cycles(const std::string& options, const std::string& name) const {
    const Finished tool =
        shell("callgrind_annotate --threshold=100 --auto=no " + options + " p.out");
    EXPECT_EQ(tool.status, 0);
    EXPECT_EQ(tool.err, "");
    for (const std::string& line : lines_of(tool.out)) {
      if (line.find(name) != std::string::npos) {
        return split(squeezed(line), ' ').front();
      }
    }
    return "absent";
  }

  std::map<std::string, std::uint64_t> read_stacks() const {
    std::map<std::string, std::uint64_t> stacks;
    for (const std::string& line : lines_of(read("s.txt"))) {
      const std::size_t space = line.rfind(' ');
      EXPECT_TRUE(stacks.emplace(line.substr(0, space), std::stoull(line.substr(space))).second);
    }
    return stacks;
  }

  std::uint64_t sum_of_stacks() const {
    std::uint64_t sum = 0;
    for (const auto& [stack, cycles] : read_stacks()) {
      sum += cycles;
    }
    return sum;
  }
};

TEST_F(ProfileOption, CallgrindAnnotateFindsTheRunsTotalsAndTheRegionsCycles) {
  output_of({"run", probe(), "--profile", "p.out", "--json", "r.json", "--region", "branch",
             "--region", "leaf", "--", "loops=1000"});
  const ParsedJson result = read_json("r.json");
  const auto cycles = [](const ParsedJson& part) { return format_count(part["cycles"].count()); };
  EXPECT_EQ(annotated_cycles("", "PROGRAM TOTALS"), cycles(result));
  EXPECT_EQ(annotated_cycles("", "probe.c:leaf"), cycles(result["regions"]["leaf"]));
  EXPECT_EQ(annotated_cycles("--inclusive=yes", "probe.c:branch"),
            cycles(result["regions"]["branch"]));
  EXPECT_EQ(annotated_cycles("--tree=calling", "probe.c:leaf (1,000x)"),
            cycles(result["regions"]["leaf"]));
  EXPECT_EQ(annotated_cycles("--auto=yes", "uint32_t leaf(void)"),
            cycles(result["regions"]["leaf"]));
  EXPECT_EQ(lines_of(read("p.out")).back(), "totals: " + std::to_string(result["cycles"].count()) +
                                                " " +
                                                std::to_string(result["instructions"].count()));
}

TEST_F(ProfileOption, CollapsedStacksSumToTheRunsCycles) {
  output_of({"run", probe(), "--stacks", "s.txt", "--json", "r.json", "--region", "leaf"});
  EXPECT_EQ(sum_of_stacks(), read_json("r.json")["cycles"].count());
  EXPECT_THAT(read_stacks(), testing::Contains(testing::Pair(
                                 testing::EndsWith(";main;branch;leaf"),
                                 read_json("r.json")["regions"]["leaf"]["cycles"].count())));
}

TEST_F(ProfileOption, AStrippedProgramIsProfiledByAddress) {
  ASSERT_EQ(shell(R"(arm-none-eabi-strip -o bare.elf "$1")").status, 0);
  output_of({"run", "bare.elf", "--profile", "p.out", "--stacks", "s.txt", "--json", "r.json"});
  const std::uint64_t cycles = read_json("r.json")["cycles"].count();
  EXPECT_EQ(annotated_cycles("", "PROGRAM TOTALS"), format_count(cycles));
  EXPECT_EQ(sum_of_stacks(), cycles);
  EXPECT_THAT(read("s.txt"), HasSubstr(";0x0000"));
}

TEST_F(ProfileOption, DeepRecursionDoesNotFillTheDisk) {
  const std::string elf = test::assemble(R"(
        movw  r0, #5000
        bl    down
        b     exit
        function down
        push  {lr}
        subs  r0, #1
        it    ne
        blne  down
        pop   {pc})");
  output_of({"run", elf, "--stacks", "s.txt", "--json", "r.json"});
  EXPECT_LT(read("s.txt").size(), 1'000'000U);
  EXPECT_EQ(sum_of_stacks(), read_json("r.json")["cycles"].count());
}

TEST_F(ProfileOption, AnAnnotationHasCountsCyclesStallsAndWhatNeverRan) {
  const std::string elf = test::assemble(R"(
        ldr   r2, =0xE0101130
        bl    round
        bl    round
        b     exit
        .ltorg
        function round
        str   r1, [r2]
        ldr   r1, [r2]
        bx    lr
        adds  r5, #1
        .size round, . - round)");
  const std::string listing =
      squeezed(srsim({"run", elf, "--annotate", "round", "--set", "rounder.latency=11"}).err);
  EXPECT_THAT(listing,
              AllOf(HasSubstr("round: 6 instructions"),
                    testing::ContainsRegex(R"(2 24 12.00 ldr r1, \[r2\] .*\+20 [a-z ]*device)"),
                    HasSubstr("0 0 - adds r5, #1")));
}

TEST_F(ProfileOption, ARecursiveFunctionsInclusiveCostHoldsEachCycleOnce) {
  const std::string elf = test::assemble(R"(
      movs r0, #9
      bl countdown
      b exit
    function countdown
      push {r4, lr}
      subs r0, #1
      beq 1f
      bl countdown
    1: pop {r4, pc})");
  output_of({"run", elf, "--profile", "p.out", "--json", "r.json", "--region", "countdown"});
  EXPECT_EQ(annotated_cycles("--inclusive=yes", ":countdown"),
            format_count(read_json("r.json")["regions"]["countdown"]["cycles"].count()));
}

}  // namespace
}  // namespace srsim::cli
