#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "srsim/isa/machine.hpp"
#include "support/firmware.hpp"
#include "support/paths.hpp"

// Runs one ELF on QEMU and on both of our engines.

namespace srsim::test {

inline std::filesystem::path firmware_source(const std::string& name) {
  return source_dir() / "tests/isa/conformance/firmware" / name;
}

/// `source` with the start-up code of board.c.
inline std::filesystem::path board_program(const std::filesystem::path& source,
                                           const std::string& flag = "-O2") {
  return cross_compile({"-O2", flag, "-Wall", "-Wextra", "-Wconversion", "-Werror",
                        "-ffreestanding", "-mno-unaligned-access", "-nostdlib", "-T",
                        firmware_source("board.ld"), firmware_source("board.c"), source, "-lgcc"});
}

inline Map map_with_wait_states() {
  return load_map("default",
                  {.overrides = {"code.wait_states=3", "code.cache_size=256", "code.cache_line=8",
                                 "code.cache_lookup=1", "sram.wait_states=1"}});
}

struct GuestRun : Observer {
  GuestRun(const std::filesystem::path& elf, EngineChoice engine, const Command& arguments = {},
           const Map& map = load_map("default"), std::uint32_t hot_after = RunOptions().hot_after) {
    RunOptions options;
    options.hot_after = hot_after;
    options.engine = engine;
    options.arguments = arguments;
    options.root = scratch_dir();
    options.max_instructions = 100'000'000;
    // Start-up code scans argv[0], so it must be the one that QEMU is given.
    const std::string bytes = read_file(elf);
    const auto program = Program::parse({bytes.begin(), bytes.end()}, elf.stem());
    result = Machine(program, map, options, this).run();
  }
  void on_output(Stream stream, std::string_view text) override {
    (stream == Stream::kOut ? out : err) += text;
  }

  std::string out;
  std::string err;
  RunResult result;
};

/// With its clock tied to its instructions, QEMU's timers do not depend on the host's load.
inline Finished run_qemu_steadily(const std::filesystem::path& elf, const Command& arguments = {}) {
  return run_qemu(elf, arguments, {"-icount", "shift=5,sleep=off"}, {.directory = scratch_dir()});
}

/// The end of `text` up to the line in which it departs from `other`.
inline std::string departure(const std::string& text, const std::string& other) {
  const auto at = static_cast<std::size_t>(
      std::mismatch(text.begin(), text.end(), other.begin(), other.end()).first - text.begin());
  const std::size_t from = at - std::min<std::size_t>(at, 200);
  return text.substr(from, text.find('\n', at) - from);
}

/// Returns the instruction count.
inline std::uint64_t expect_same_output(const std::filesystem::path& elf, const Finished& qemu,
                                        const Command& arguments = {}) {
  const GuestRun plain(elf, EngineChoice::kPlain, arguments);
  const GuestRun fast(elf, EngineChoice::kAuto, arguments);
  for (const GuestRun* run : {&plain, &fast}) {
    SCOPED_TRACE(run->result.provenance.engine + " engine. " + run->result.message);
    EXPECT_TRUE(run->out == qemu.out) << "srsim:\n"
                                      << departure(run->out, qemu.out) << "\nQEMU:\n"
                                      << departure(qemu.out, run->out);
    EXPECT_EQ(run->result.code, qemu.status);
    EXPECT_TRUE(qemu.err.ends_with(run->err)) << run->err;  // QEMU's own warnings come first
  }
  EXPECT_EQ(fast.result.instructions, plain.result.instructions);
  EXPECT_EQ(fast.result.cycles, plain.result.cycles);
  return fast.result.instructions;
}

struct CountedRun : Finished {
  std::uint64_t instructions = 0;
};

/// Later versions of QEMU have another name for -singlestep, and no longer take that one.
inline Command one_instruction_at_a_time() {
  static const bool renamed =
      run_process({"qemu-system-arm", "-help"}).out.find("one-insn-per-tb=") != std::string::npos;
  return renamed ? Command{"-accel", "tcg,one-insn-per-tb=on"} : Command{"-singlestep"};
}

/// QEMU logs each instruction as it reaches it, and says so if it then turns back.
inline CountedRun run_qemu_counting(const std::filesystem::path& elf,
                                    const Command& arguments = {}) {
  const std::filesystem::path folder = scratch_dir();
  Command options = one_instruction_at_a_time();
  options.insert(options.end(), {"-d", "exec,nochain", "-D", "qemu.log"});
  CountedRun run{run_qemu(elf, arguments, options, {.directory = folder})};
  std::ifstream log(folder / "qemu.log");
  for (std::string line; std::getline(log, line);) {
    run.instructions += line.starts_with("Trace ") ? 1U : 0U;
    run.instructions -= line.starts_with("Stopped execution") ? 1U : 0U;
  }
  std::filesystem::remove(folder / "qemu.log");
  return run;
}

/// For a program that uses no timer, and that ends with `status` if all is well.
inline void expect_same_output_and_count(const std::filesystem::path& elf, int status = 0,
                                         const Command& arguments = {}) {
  const CountedRun qemu = run_qemu_counting(elf, arguments);
  ASSERT_EQ(qemu.status, status) << qemu.out << qemu.err;
  EXPECT_EQ(expect_same_output(elf, qemu, arguments), qemu.instructions);
}

}  // namespace srsim::test
