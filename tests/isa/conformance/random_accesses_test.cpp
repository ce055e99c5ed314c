// SRSIM_RANDOM_INSTRUCTIONS=1e9 sets how long each test runs. Its programs take their seeds in a
// row, from that of `--gtest_random_seed=N`.

#include "isa/conformance/random_accesses.hpp"

#include <fmt/core.h>

#include <cstdlib>
#include <cstring>
#include <map>
#include <stdexcept>

#include "isa/conformance/oracle.hpp"

namespace srsim::test {
namespace {

// As in firmware/random_accesses.s.
constexpr std::size_t kPrintedState = 332;
constexpr std::size_t kFaultCountAt = 136;

std::uint32_t word_in(const std::string& bytes, std::size_t at) {
  std::uint32_t word = 0;
  if (at + sizeof word <= bytes.size()) {
    std::memcpy(&word, &bytes[at], sizeof word);
  }
  return word;
}

std::size_t first_difference(const std::string& one, const std::string& other) {
  return static_cast<std::size_t>(std::ranges::mismatch(one, other).in1 - one.begin());
}

/// All that can be seen of one run.
struct Evidence : Observer {
  Evidence(const std::filesystem::path& elf, const Map& map, RunOptions options, bool watched) {
    options.max_instructions = 50'000'000;
    options.profile = watched;
    options.tracing = watched ? Tracing::kAccesses : Tracing::kOff;
    Machine machine(Program::load(elf), map, options, this);
    result = machine.run();
    keep_totals();
    keep_memory(machine.target(), map);
    if (result.profile) {
      keep_profile(*result.profile);
    }
  }

  void on_output(Stream /*stream*/, std::string_view text) override { output += text; }
  void on_access(const AccessEvent& access) override {
    trace.push_back(
        {access.cycle, access.pc, access.address, access.size, access.is_write, access.value});
  }

  void keep_totals() {
    std::string& text = lines["totals"];
    text = fmt::format("status {} {}\ninstructions {}\ncycles {}\nstack {}\n", result.code,
                       result.message, result.instructions, result.cycles, result.stack_bytes);
    for (const auto& [name, device] : result.devices) {
      text += fmt::format("{} {} {} {}\n", name, device.reads, device.writes, device.stall_cycles);
    }
    for (const std::string& warning : result.warnings) {
      text += warning + '\n';
    }
  }

  /// Of a large memory, the two ends.
  void keep_memory(DebugTarget& target, const Map& map) {
    for (const MemorySpec& spec : map.memory) {
      const std::uint32_t size = std::min(spec.size, 128U << 10);
      for (const std::uint32_t address : {spec.base, spec.base + spec.size - size}) {
        std::string& bytes = memory[address];
        bytes.resize(size);
        EXPECT_TRUE(
            target.read_memory(address, {reinterpret_cast<std::uint8_t*>(bytes.data()), size}));
      }
    }
  }

  void keep_profile(const Profile& profile) {
    std::string& text = lines["profile"];
    for (const InstructionProfile& row : profile.instructions) {
      text += fmt::format("{:#x} ran {} in {}", row.address, row.count, row.cycles);
      for (const auto& [reason, cycles] : row.stalls) {
        text += fmt::format(", {} {}", reason, cycles);
      }
      text += '\n';
    }
    for (const CallProfile& call : profile.calls) {
      text += fmt::format("{:#x} calls {:#x}: {} {} {}\n", call.site, call.target, call.calls,
                          call.instructions, call.cycles);
    }
  }

  RunResult result;
  std::string output;
  std::map<std::string, std::string> lines;
  std::map<std::uint32_t, std::string> memory;
  /// Cycle, PC, address, size, whether a write, value.
  std::vector<std::array<std::uint64_t, 6>> trace;
};

void expect_same_states(const std::string& output, const std::string& expected,
                        const RandomAccesses& program) {
  if (output == expected) {
    return;
  }
  const std::size_t loop = first_difference(output, expected) / kPrintedState;
  std::string words;
  for (std::size_t at = loop * kPrintedState; at < (loop + 1) * kPrintedState; at += 4) {
    if (word_in(output, at) != word_in(expected, at)) {
      words += fmt::format("at {}: {:#x}, not {:#x}\n", at % kPrintedState, word_in(output, at),
                           word_in(expected, at));
    }
  }
  ADD_FAILURE() << (loop < program.loops().size()
                        ? "The state differs after\n" + program.loops()[loop]
                        : "The memory that is printed last differs\n")
                << words;
}

void expect_same_run(const Evidence& fast, const Evidence& plain, const RandomAccesses& program) {
  expect_same_states(fast.output, plain.output, program);
  for (const auto& [name, text] : fast.lines) {
    const std::string& expected = plain.lines.at(name);
    EXPECT_TRUE(text == expected) << name << ", fast:\n"
                                  << departure(text, expected) << "\nplain:\n"
                                  << departure(expected, text);
  }
  for (const auto& [address, bytes] : fast.memory) {
    const std::string& expected = plain.memory.at(address);
    EXPECT_TRUE(bytes == expected)
        << fmt::format("memory differs at {:#x}", address + first_difference(bytes, expected));
  }
  if (fast.result.profile) {
    const auto [ours, theirs] = std::ranges::mismatch(fast.trace, plain.trace);
    ASSERT_EQ(ours == fast.trace.end(), theirs == plain.trace.end()) << "one trace is longer";
    if (ours != fast.trace.end()) {
      EXPECT_EQ(*ours, *theirs) << "in the trace";
    }
  }
}

struct Compared {
  std::uint64_t instructions = 0;
  std::uint64_t faults = 0;
  std::uint64_t peripheral_accesses = 0;
};

void compare_program(unsigned seed, RandomBoard (*make_board)(RandomCode&), Compared& compared) {
  SCOPED_TRACE(fmt::format("--gtest_random_seed={}", seed));
  RandomCode random(seed);
  const RandomBoard board = make_board(random);
  const RandomAccesses program(random, board);
  const std::string source = read_file(firmware_source("random_accesses.s")) + program.text();
  const std::filesystem::path elf = assemble(source);
  const Map map = parse_map(board.yaml);

  RunOptions options;
  options.engine = EngineChoice::kPlain;
  const Evidence plain(elf, map, options, true);
  EXPECT_EQ(plain.result.code, 0) << plain.result.message;
  if (board.is_qemus) {
    SCOPED_TRACE("the plain engine against QEMU");
    const Finished qemu = run_qemu(elf);
    EXPECT_EQ(qemu.status, 0) << qemu.err;
    expect_same_states(plain.output, qemu.out, program);
  }
  options.engine = EngineChoice::kAuto;
  for (const bool watched : {false, true}) {
    // Hot at once, after a few rounds, or as for a user.
    options.hot_after = std::array{0U, 3U, RunOptions().hot_after}[(seed + (watched ? 1 : 0)) % 3];
    if (!testing::Test::HasFailure()) {
      SCOPED_TRACE(watched ? "the fast engine, profiled and traced" : "the fast engine");
      expect_same_run(Evidence(elf, map, options, watched), plain, program);
    }
  }
  if (testing::Test::HasFailure()) {
    const std::string kept =
        binary_dir() / fmt::format("random-{}-{}", board.is_qemus ? "qemu" : "crowded", seed);
    write_file(kept + ".elf", read_file(elf));
    write_file(kept + ".s", source);
    write_file(kept + ".yaml", board.yaml);
    fmt::print("The program and its map are kept as {}.*\n", kept);
  }
  std::filesystem::remove(elf);
  compared.instructions += plain.result.instructions;
  compared.faults +=
      word_in(plain.output, (program.loops().size() - 1) * kPrintedState + kFaultCountAt);
  compared.peripheral_accesses += plain.trace.size();
}

void compare_programs(RandomBoard (*make_board)(RandomCode&)) {
  const char* given = std::getenv("SRSIM_RANDOM_INSTRUCTIONS");
  char* rest = nullptr;
  const double wanted = std::strtod(given != nullptr ? given : "1.5e7", &rest);
  ASSERT_TRUE(*rest == '\0' && wanted >= 1) << "SRSIM_RANDOM_INSTRUCTIONS is no count: " << given;

  Compared compared;
  unsigned seed = chosen_seed();
  while (static_cast<double>(compared.instructions) < wanted && !testing::Test::HasFailure()) {
    compare_program(seed++, make_board, compared);
  }
  fmt::print(
      "Compared {} instructions, with {} faults and {} peripheral accesses: seeds {} to {}\n",
      compared.instructions, compared.faults, compared.peripheral_accesses, chosen_seed(),
      seed - 1);
  EXPECT_GT(compared.faults, 0U);
}

TEST(RandomAccesses, AgreeWithQemuOnBothEngines) { compare_programs(qemus_board); }
TEST(RandomAccesses, AgreeOnBothEnginesAmongSmallMemoriesDevicesAndInterrupts) {
  compare_programs(crowded_board);
}

}  // namespace
}  // namespace srsim::test
