#include <fmt/core.h>

#include "isa/conformance/oracle.hpp"
#include "isa/conformance/random_code.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim::test {
namespace {

/// The state that a sequence starts from, and that it leaves in its place.
constexpr std::size_t kStateWords = 16 + 32 + 2 + 13;

std::string state_word_name(std::size_t index) {
  return index < 16    ? fmt::format("[r7, #{}]", 4 * index)
         : index < 48  ? fmt::format("s{}", index - 16)
         : index < 50  ? (index == 48 ? "apsr" : "fpscr")
         : index == 62 ? "lr"
                       : fmt::format("r{}", index - (index < 57 ? 50 : 49));
}

/// Runs each sequence on a state of its own, and then prints all the states as bytes.
std::filesystem::path program_of(const std::vector<std::string>& sequences, RandomCode& random) {
  std::string text = R"(
      .macro run_from state
      movw r7, #:lower16:\state; movt r7, #:upper16:\state
      mov sp, r7
      add lr, r7, #64
      vldm lr!, {s0-s31}
      ldm lr!, {r0, r1}
      msr apsr_nzcvqg, r0
      vmsr fpscr, r1
      ldm lr, {r0-r6, r8-r12, lr}
      .endm
      .macro keep_state
      add r7, #200
      stm r7, {r0-r6, r8-r12, lr}
      mrs r0, apsr
      vmrs r1, fpscr
      stmdb r7!, {r0, r1}
      vstmdb r7!, {s0-s31}
      .endm
      .data
      states:
  )";
  for (std::size_t i = 0; i < sequences.size() * kStateWords; ++i) {
    text += i % kStateWords == 0 ? fmt::format("\nstate{}: .word ", i / kStateWords) : ", ";
    text += std::to_string(random.word());
  }
  text +=
      "\nstates_end:\nconsole: .word name, 4, 3\nrequest: .word 0, states, states_end - states\n"
      "name: .asciz \":tt\"\n.text\n";
  for (std::size_t i = 0; i < sequences.size(); ++i) {
    text += fmt::format("run_from state{}\n{}keep_state\n", i, sequences[i]);
  }
  return assemble(text + R"(
      movs r0, #1; ldr r1, =console; bkpt 0xAB
      ldr r1, =request; str r0, [r1]; movs r0, #5; bkpt 0xAB)");
}

void expect_random_sequences_conform(const std::vector<std::string_view>& patterns) {
  RandomCode random(chosen_seed());
  std::vector<std::string> sequences(1000);
  for (std::size_t i = 0; i < sequences.size(); ++i) {
    for (std::size_t n = 0; n <= i % 24; ++n) {
      sequences[i] += random.statement(patterns);
    }
  }
  const std::filesystem::path elf = program_of(sequences, random);
  const CountedRun qemu = run_qemu_counting(elf);
  ASSERT_EQ(qemu.out.size(), 4 * kStateWords * sequences.size()) << qemu.err;

  const GuestRun plain(elf, EngineChoice::kPlain);
  const GuestRun fast(elf, EngineChoice::kAuto);
  EXPECT_EQ(fast.result.cycles, plain.result.cycles);
  const GuestRun hot(elf, EngineChoice::kAuto, {}, load_map("default"), 0);
  EXPECT_EQ(hot.result.cycles, plain.result.cycles);
  const GuestRun waiting(elf, EngineChoice::kAuto, {}, map_with_wait_states());
  EXPECT_EQ(waiting.result.cycles,
            GuestRun(elf, EngineChoice::kPlain, {}, map_with_wait_states()).result.cycles);
  for (const GuestRun* run : {&plain, &fast, &hot, &waiting}) {
    SCOPED_TRACE(run->result.provenance.engine + " engine. " + run->result.message);
    ASSERT_EQ(run->out.size(), qemu.out.size());
    EXPECT_EQ(run->result.instructions, qemu.instructions);
    for (std::size_t i = 0; i < qemu.out.size() / 4; ++i) {
      const auto word_of = [&](const std::string& out) {
        return fmt::format("{:#x}",
                           little_endian_word(reinterpret_cast<const std::uint8_t*>(&out[4 * i])));
      };
      ASSERT_EQ(word_of(run->out), word_of(qemu.out))
          << state_word_name(i % kStateWords) << " differs after\n"
          << sequences[i / kStateWords];
    }
  }
}

TEST(AsOnQemu, RandomThumbSequences) { expect_random_sequences_conform(kThumbPatterns); }
TEST(AsOnQemu, RandomUsesOfFlags) { expect_random_sequences_conform(kFlagPatterns); }
TEST(AsOnQemu, RandomDspSequences) { expect_random_sequences_conform(kDspPatterns); }
TEST(AsOnQemu, RandomFloatingPointSequences) { expect_random_sequences_conform(kFloatPatterns); }

TEST(AsOnQemu, RandomEncodingsWhetherValidOrNot) {
  const std::filesystem::path elf = board_program(
      firmware_source("encodings.c"), fmt::format("-DSEED={}U", 2654435761U * (chosen_seed() + 1)));
  const Finished qemu = run_qemu(elf);
  ASSERT_EQ(qemu.status, 0) << qemu.err;
  expect_same_output(elf, qemu);
}

/// Fills the code at `noise` with random bytes, and points the registers at what can be reached.
RunResult run_noise(const std::shared_ptr<const Program>& program, unsigned seed,
                    EngineChoice engine) {
  constexpr auto kPlaces = std::to_array<std::uint32_t>(
      {0, 0x20000000, 0x203FFFF0, 0x22000000, 0x40004000, 0x42080000, 0xE0000000, 0xE0001000,
       0xE000E010, 0xE000E100, 0xE000ED00, 0xE000EF00, 0xE0101000, 0xFFFFFFE0});
  RunOptions options;
  options.engine = engine;
  options.root = scratch_dir();
  options.max_instructions = 5000;
  options.profile = seed % 2 == 0;
  options.tracing = seed % 3 == 0 ? Tracing::kExplained : Tracing::kOff;
  Observer deaf;
  Machine machine(program, seed % 5 == 0 ? map_with_wait_states() : load_map("default"), options,
                  &deaf);

  std::mt19937 random(seed);
  std::vector<std::uint8_t> bytes(4096);
  std::generate(bytes.begin(), bytes.end(), [&] { return static_cast<std::uint8_t>(random()); });
  machine.target().write_memory(program->find_symbols("noise").at(0)->address, bytes);
  for (unsigned n = 2; n < 13; ++n) {
    machine.target().write_register(Register::kR0 + n, kPlaces.at(random() % kPlaces.size()));
  }
  return machine.run();
}

TEST(RandomBytes, EndTheSameWayOnBothEnginesAndNeverHarmTheHost) {
  // After each fault it goes on somewhere else in the noise, with a sound stack.
  const auto program = Program::load(assemble(R"(
      b noise
      handler hard_fault
      ldr r0, =0x2000F000
      mov sp, r0
      ldr r1, [r0, #32]
      adds r1, #202
      ubfx r1, r1, #0, #12
      str r1, [r0, #32]
      ldr r0, =noise
      add r0, r1
      mov r1, #0x01000000
      strd r0, r1, [sp, #24]
      stm sp, {r4-r9}
      mvn lr, #6
      bx lr
      .ltorg
      .balign 4096
      noise: .space 4096
      b noise)"));
  unsigned reached_the_limit = 0;
  for (unsigned trial = 0; trial < 100; ++trial) {
    const unsigned seed = 100 * chosen_seed() + trial;
    const RunResult plain = run_noise(program, seed, EngineChoice::kPlain);
    const RunResult fast = run_noise(program, seed, EngineChoice::kAuto);
    SCOPED_TRACE(fmt::format("seed {}: {}; {}", seed, plain.message, fast.message));
    EXPECT_NE(plain.reason, ExitReason::kInterrupted);
    EXPECT_EQ(fast.code, plain.code);
    EXPECT_EQ(fast.instructions, plain.instructions);
    EXPECT_EQ(fast.cycles, plain.cycles);
    reached_the_limit += plain.reason == ExitReason::kLimit ? 1U : 0U;
  }
  EXPECT_GE(reached_the_limit, 25U) << "too little of the noise runs for this to be a test";
}

}  // namespace
}  // namespace srsim::test
