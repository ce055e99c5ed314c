// Buses, buffers and caches. Expected values are worked out by hand from docs/memory.md, or by a
// cache that is written the obvious way.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <list>
#include <random>

#include "isa/run/checked_run.hpp"
#include "isa/timing/stopwatch.hpp"
#include "srsim/isa/timing/cache.hpp"

namespace srsim::test {
namespace {

Rig code_with(const std::string& keys) { return {.map = "memory: [{name: code, " + keys + "}]"}; }

/// What 32 more of the line cost, once the pipeline has settled.
std::uint64_t cycles_of_32(const std::string& line, const Rig& rig) {
  return cycles_of(repeated(64, line), rig) - cycles_of(repeated(32, line), rig);
}

TEST(MemorySystem, LoadsPipelineOnlyWithinOneMemory) {
  const Rig rig = {.setup = "ldr r2, =0x21000000; ldr r3, =0x20400100"};
  EXPECT_EQ(cycles_of("ldr r4, [r0]; ldr r5, [r1]", rig), 3U);
  EXPECT_EQ(cycles_of("ldr r4, [r0]; ldr r5, [r2]", rig), 4U);
  EXPECT_EQ(cycles_of("ldr r4, [r0]; ldr r5, [r3]", rig), 3U) << "an alias is the same memory";
}

TEST(MemorySystem, DataAndFetchesContendOnlyForABusThatTheyShare) {
  const std::string from_code = "ldr.w r4, [r6]";
  const std::string from_sram = "ldr.w r4, [r0]";
  const Rig one_bus = {.map = "memory: [{name: code, bus: all}, {name: sram, bus: all}]"};
  EXPECT_EQ(cycles_of_32(from_sram, {}), 32U);
  EXPECT_EQ(cycles_of_32(from_code, code_with("fetch_bus: icode")), 32U);
  for (const char* no_bus : {"access: rwx", "access: rx", "cache_size: 1K"}) {
    EXPECT_EQ(cycles_of_32(from_code, code_with(no_bus)), 32U) << no_bus;
  }
  // Each has a fetch and a load, which take turns.
  const std::uint64_t in_turns = cycles_of_32(from_code, code_with("bus: code"));
  EXPECT_GE(in_turns, 2 * 32U - 1);
  EXPECT_EQ(cycles_of_32(from_sram, one_bus), in_turns);
}

TEST(MemorySystem, ALineBufferWaitsOnceForEachLine) {
  const std::string flash = "wait_states: 5, read_width: 16";
  EXPECT_EQ(cycles_of_32("add.w r4, #1", code_with(flash)), 32U * 6);
  EXPECT_EQ(cycles_of_32("add.w r4, #1", code_with(flash + ", line_buffer: true")), 8U * (6 + 3));
}

TEST(MemorySystem, APrefetchReadsALineWhileTheOneBeforeRuns) {
  const Rig rig = code_with("wait_states: 5, read_width: 16, prefetch: true");
  EXPECT_EQ(cycles_of_32("add.w r4, #1", rig), 8U * 6);
  EXPECT_EQ(cycles_of_32("adds r4, #1", rig), 32U) << "eight of these outlast a read";
}

TEST(MemorySystem, ABranchDoesNotWaitForAPrefetchOfTheWrongLine) {
  const std::string hops = "b 1f; .balign 64; 1: .rept 8; b 2f; .balign 64; 2:; .endr";
  EXPECT_EQ(cycles_of(hops, code_with("wait_states: 5, read_width: 16, prefetch: true")),
            cycles_of(hops, code_with("wait_states: 5, read_width: 16, line_buffer: true")));
}

TEST(MemorySystem, ALoopThatFitsTheCacheMissesOnlyOnItsFirstTurn) {
  const auto run = [](int turns, const std::string& cache) {
    return run_checked(
        fmt::format("movs r5, #{}; b 1f; .balign 16; 1:", turns) + repeated(62, "add.w r4, #1") +
            "subs.w r5, #1; bne.w 1b; movs r0, #0; b exit",
        {},
        default_map_with("memory: [{name: code, wait_states: 3, read_width: 16, " + cache + "}]"));
  };
  const auto ten_more = [&](const std::string& cache) {
    const RecordedRun few = run(5, cache);
    const RecordedRun many = run(15, cache);
    const ReadTotals before = few.memories.at("code").fetches;
    const ReadTotals after = many.memories.at("code").fetches;
    EXPECT_EQ(many.cycles - few.cycles - (after.stall_cycles - before.stall_cycles), 10U * 65);
    return after.misses - before.misses;
  };
  EXPECT_EQ(ten_more("cache_size: 512"), 0U);
  // Its 16 lines, and the one into which the queue runs on. LRU keeps none of them long enough.
  EXPECT_EQ(ten_more("cache_size: 128"), 10U * 17);
}

TEST(MemorySystem, TheProfileNamesAMissAndTheResultCountsIt) {
  const RecordedRun run = run_checked(
      "ldr r0, =0x30000000; movs r5, #64\n"
      "load: ldr r4, [r0], #4; subs r5, #1; bne load; movs r0, #0; b exit",
      {},
      default_map_with("memory: [{name: table, base: 0x30000000, size: 1K, wait_states: 4, "
                       "read_width: 16, cache_size: 64}]"));
  const ReadTotals data = run.memories.at("table").data;
  EXPECT_EQ((std::array{data.hits, data.misses, data.stall_cycles}),
            (std::array<std::uint64_t, 3>{48, 16, 16 * 4}));
  const auto& rows = run.profiled().instructions;
  const auto load = std::ranges::find(rows, run.label("load"), &InstructionProfile::address);
  EXPECT_EQ(load->stalls.at("cache miss on a load"), 16 * 4);
}

TEST(MemorySystem, ALineWiderThanAReadTakesSeveralReads) {
  const Rig rig = {.setup = "ldr r0, =0x30000000",
                   .map =
                       "memory: [{name: far, base: 0x30000000, size: 1K, wait_states: 2, "
                       "cache_size: 64, cache_line: 16}]"};
  EXPECT_EQ(cycles_of("ldr r4, [r0]", rig), 1U + 4 * 3);
  EXPECT_EQ(cycles_of("ldm r0, {r0, r4, r5}", rig), 1U + 4 * 3 + 2);
}

TEST(MemorySystem, TheEnginesAgreeWhileFirmwareChangesTheSettingsUnderInterrupts) {
  const Map map = default_map_with(R"(
memory:
  - {name: code, fetch_bus: i, read_width: 16, prefetch: true, cache_size: 64, data_cache_size: 32}
devices:
  - name: control
    type: stub
    base: 0x50000000
    registers:
      ACR: {offset: 0, signals: "code.wait_states=1:0, code.prefetch=2, code.cache=3, code.data_cache=4"}
)");
  const RecordedRun run = run_checked(start_systick(173) + R"(
      ldr r7, =0x50000000; ldr r3, =0xE0101100; movs r6, #0
   1: str r6, [r7]; movs r5, #12
   2: lsls r1, r5, #3; ldr r2, [r1]; ldr r2, =0x12345678; str r2, [r3]; ldr r2, [r3]
      udiv r2, r2, r5; push {r1, r2}; pop {r1, r2}; subs r5, #1; bne 2b
      adds r6, #1; cmp r6, #64; bne 1b
   3: b 3b
      handler systick
      adds r4, #1; cmp r4, #250; it ne; bxne lr; movs r0, #0; b exit)",
                                      {}, map);
  EXPECT_EQ(run.code, 0) << run.message;
  EXPECT_GT(run.memories.at("code").data.misses, 0U);
}

TEST(MemorySystem, ASignalThatCannotActOrOverridesTheMapWarns) {
  const auto warnings = [](const std::string& signal) {
    return run_checked(
               "ldr r0, =0x50000000; movs r1, #1; str r1, [r0]; ldr r2, =0x400000; ldr r2, [r2]",
               {},
               default_map_with("memory: [{name: code, wait_states: 2, cache_size: 64}, {name: "
                                "code_mirror, wait_states: 3}]\n"
                                "devices: [{name: a, type: stub, base: 0x50000000, registers: {R: "
                                "{offset: 0, signals: " +
                                signal + "=0}}}]"))
        .warnings;
  };
  using testing::Contains, testing::HasSubstr;
  EXPECT_THAT(warnings("code.cache"), testing::IsEmpty());
  EXPECT_THAT(warnings("cod.cache"), Contains(HasSubstr("no such region")));
  EXPECT_THAT(warnings("code.cach"), Contains(HasSubstr("did you mean 'cache'")));
  EXPECT_THAT(warnings("code_mirror.cache"), Contains(HasSubstr("an alias")));
  EXPECT_THAT(warnings("code.wait_states"), Contains(HasSubstr("in place of the map's 2")));
}

TEST(Cache, FillsItsEmptyWaysFirstAndThenGivesUpAnyAtRandom) {
  Cache cache(4, 0, Replacement::kRandom, 9999);
  std::array<int, 4> by_age{};
  std::vector<std::uint32_t> held;
  for (std::uint32_t line = 0; line < 4004; ++line) {
    cache.fill(line, line + 1);
    const auto gone = std::ranges::find(held, 0U, [&](auto old) { return cache.last_use(old); });
    ASSERT_EQ(gone != held.end(), line >= 4);
    if (gone != held.end()) {
      ++by_age.at(static_cast<std::size_t>(gone - held.begin()));
      held.erase(gone);
    }
    held.push_back(line);
  }
  for (const int count : by_age) {
    EXPECT_NEAR(count, 1000, 110);  // four standard deviations
  }
}

TEST(Cache, GivesUpTheLinesThatAListWould) {
  std::mt19937 random(1);
  for (const Replacement policy : {Replacement::kLeastRecentlyUsed, Replacement::kFirstIn}) {
    for (const std::uint32_t ways : {1U, 4U, 24U}) {
      Cache cache(24, ways, policy, 99);
      std::vector<std::list<std::uint32_t>> sets(24 / ways);
      for (std::uint64_t now = 1; now < 5000; ++now) {
        const auto line = static_cast<std::uint32_t>(random() % (now % 3 == 0 ? 100 : 20));
        std::list<std::uint32_t>& set = sets[line % sets.size()];
        const auto found = std::ranges::find(set, line);
        ASSERT_EQ(cache.last_use(line) != 0, found != set.end()) << ways << " " << now;
        if (found == set.end()) {
          cache.fill(line, now);
          set.push_front(line);
          set.resize(std::min<std::size_t>(set.size(), ways));
        } else {
          cache.last_use(line) = now;
          set.splice(policy == Replacement::kFirstIn ? found : set.begin(), set, found);
        }
      }
    }
  }
}

}  // namespace
}  // namespace srsim::test
