// Whole programs must print what they print on QEMU, and reach as many instructions.

#include "isa/conformance/oracle.hpp"

namespace srsim::test {
namespace {

void expect_board_program_conforms(const std::string& name) {
  expect_same_output_and_count(board_program(firmware_source(name)));
}

void expect_board_program_prints_the_same(const std::string& name) {
  const std::filesystem::path elf = board_program(firmware_source(name));
  const Finished qemu = run_qemu_steadily(elf);
  ASSERT_EQ(qemu.status, 0) << qemu.out;
  expect_same_output(elf, qemu);
}

void expect_hosted_program_conforms(const Command& build) {
  expect_same_output_and_count(cross_compile(build), 7, {"first", "last=2"});
}

TEST(AsOnQemu, CompiledCodeAtEachLevelOfOptimisation) {
  for (const char* level : {"-O0", "-Os", "-O2", "-O3"}) {
    SCOPED_TRACE(level);
    expect_same_output_and_count(board_program(firmware_source("algorithms.c"), level));
  }
}

TEST(AsOnQemu, AProgramFromClangAndLldWithAndWithoutSymbols) {
  const std::string libgcc =
      run_process({"arm-none-eabi-gcc", "-mcpu=cortex-m4", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard",
                   "-print-libgcc-file-name"})
          .out;
  for (const char* symbols : {"-g", "-s"}) {
    const std::filesystem::path elf = scratch_dir() / "firmware.elf";
    const Finished clang = run_process({"clang", "--target=thumbv7em-none-eabihf",
                                        "-mcpu=cortex-m4", "-O2", "-ffreestanding", "-nostdlib",
                                        "-fuse-ld=lld", symbols, "-T", firmware_source("board.ld"),
                                        firmware_source("board.c"), firmware_source("algorithms.c"),
                                        libgcc.substr(0, libgcc.find('\n')), "-o", elf});
    ASSERT_EQ(clang.status, 0) << clang.err;
    expect_same_output_and_count(elf);
  }
}

TEST(AsOnQemu, ItBlocksThatBranchReturnSetFlagsAndCrossAPage) {
  expect_same_output_and_count(assemble(R"(
      movs r4, #0
      movs r5, #0
  1:  tst r4, #1
      itete ne
      addne r5, #3
      cmpeq r4, #4
      addsne.w r5, r5, r4
      bleq straddle
      cmp r4, #5
      ite lo
      addlo r5, #1
      bhs 2f
      adds r5, #2
  2:  adds r4, #1
      cmp r4, #9
      itt ne
      nopne
      bne 1b
      cmp r5, r5
      ite ne
      bkpt 0xAB       @ reached whatever the condition; r0 is SYS_ERRNO
      moveq r0, #0
      b exit

      .org 4096 - 10
      function straddle
      push {lr}
      movs r0, #0x13
      cmp r4, #2
      ittee eq
      addeq.w r5, r5, #5
      subeq r5, #1
      addne r5, #1
      popne {pc}
      pop {pc})"));
}

TEST(AsOnQemu, CodeCopiedToRamAndThenChanged) { expect_board_program_conforms("changing_code.c"); }

TEST(AsOnQemu, RegistersSurviveCodeThatChangesWithoutEnd) {
  const std::filesystem::path elf = assemble(R"(
      ldr r4, =40000
      ldr r5, =0x20001001
      vmov s31, r5
      msr psp, r4
  1:  ldr r1, =0x47703000     @ adds r0, #n; bx lr
      uxtab r1, r1, r4
      str r1, [r5, #-1]
      isb
      blx r5
      subs r4, #1
      bne 1b
      vmov r1, s31
      mrs r2, psp
      add r0, r1
      add r0, r2)");
  expect_same_output(elf, run_qemu(elf));
}

TEST(AsOnQemu, InterruptPrioritiesNestingAndMasks) { expect_board_program_conforms("nvic.c"); }
// Not by count: QEMU logs the target of a branch to Arm state, where no instruction is reached.
TEST(AsOnQemu, FaultsAsTheirHandlersSeeThem) { expect_board_program_prints_the_same("faults.c"); }
TEST(AsOnQemu, StacksPrivilegeAndFloatingPointContext) {
  expect_board_program_conforms("context.c");
}
TEST(AsOnQemu, ExclusivesBitBandsAndTheUart) { expect_board_program_prints_the_same("memory.c"); }
TEST(AsOnQemu, SysTickAndSleep) { expect_board_program_prints_the_same("systick.c"); }
TEST(AsOnQemu, APreemptiveSchedulerWithFloatingPointTasks) {
  expect_board_program_prints_the_same("scheduler.c");
}

// These builds have no vector table, and QEMU cannot start without one.
Command with_newlib(Command build) {
  build.insert(build.end(),
               {"-O2", "--specs=rdimon.specs", "-Wl,--gc-sections,--section-start=.vectors=0",
                firmware_source("newlib_vectors.s"), "-lm"});
  return build;
}

TEST(AsOnQemu, AProgramWithNewlib) {
  expect_hosted_program_conforms(with_newlib({firmware_source("hosted.c")}));
}

TEST(AsOnQemu, AProgramWithNewlibNano) {
  expect_hosted_program_conforms(
      with_newlib({firmware_source("hosted.c"), "--specs=nano.specs", "-u", "_printf_float"}));
}

TEST(AsOnQemu, AProgramWithPicolibc) {
  expect_hosted_program_conforms(
      {"-O2", "--specs=picolibc.specs", "--oslib=semihost", "--crt0=semihost",
       "-Wl,--defsym=__flash=0,--defsym=__ram=0x20000000,--defsym=__ram_size=128K",
       firmware_source("hosted.c"), "-lm"});
}

TEST(AsOnQemu, CppConstructorsAndExceptions) {
  expect_hosted_program_conforms(with_newlib({firmware_source("hosted.cc"), "-lstdc++"}));
}

TEST(AsOnQemu, APlainNewlibBuildPrintsWhatOneWithAVectorTableDoes) {
  const std::filesystem::path source = firmware_source("hosted.c");
  const Finished qemu = run_qemu_steadily(cross_compile(with_newlib({source})), {"x"});
  ASSERT_EQ(qemu.status, 7);
  expect_same_output(cross_compile({"-O2", "--specs=rdimon.specs", source, "-lm"}), qemu, {"x"});
}

TEST(PlainNewlibBuild, RunsOutOfHeapWhereItsMemoryEnds) {
  const std::filesystem::path source = scratch_file("greedy.c", R"(
      #include <stdlib.h>
      int main(void) {
        int blocks = 0;
        while (malloc(256 * 1024) != NULL) {
          ++blocks;
        }
        return blocks;
      })");
  const GuestRun run(cross_compile({"--specs=rdimon.specs", source}), EngineChoice::kAuto);
  EXPECT_EQ(run.result.code, 15) << run.result.message;  // 4 MiB, less the program
}

}  // namespace
}  // namespace srsim::test
