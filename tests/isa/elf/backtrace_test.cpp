#include "srsim/isa/elf/backtrace.hpp"

#include <gtest/gtest.h>

#include "srsim/isa/machine.hpp"
#include "support/firmware.hpp"
#include "support/paths.hpp"

namespace srsim::test {
namespace {

constexpr std::string_view kCallChain = R"(#define APART __attribute__((noipa))
APART int leaf(int* pointer) { return *pointer; }
APART int large(int* pointer) { volatile int room[700]; room[0] = leaf(pointer); return room[0]; }
APART float floats(float x, int* pointer) { return x * x + (float)large(pointer) * x; }
APART int variadic(int* pointer, ...) { return (int)floats(2, pointer) + 1; }
APART void reset(void) { *(volatile int*)0xE000ED88 = 15 << 20; variadic((int*)0x70000000, 1); for (;;); }
__attribute__((section(".vectors"))) void* const vectors[16] = {(void*)0x20010000, reset};
)";

std::vector<StackFrame> backtrace_of(const std::filesystem::path& elf) {
  const RunResult result = Machine(Program::load(elf), load_map("default")).run();
  return result.fault.value_or(FaultReport{}).backtrace;
}

std::vector<StackFrame> backtrace_of_chain(const std::string& level, const std::string& debug) {
  return backtrace_of(cross_compile({level, debug, "-nostdlib", "-Wl,-e,reset",
                                     "-Wl,--section-start=.vectors=0,-Ttext=0x100",
                                     scratch_file("chain.c", kCallChain)}));
}

std::string spelled(const std::vector<StackFrame>& frames, bool with_lines = false) {
  std::string text;
  for (const StackFrame& frame : frames) {
    text += frame.function + (with_lines ? ':' + std::to_string(frame.line) : "") + ' ';
  }
  return text;
}

TEST(Backtrace, GivesEachCallersLineFromDebugInformation) {
  for (const char* level : {"-O0", "-O2"}) {
    EXPECT_EQ(spelled(backtrace_of_chain(level, "-g"), true),
              "leaf:2 large:3 floats:4 variadic:5 reset:6 ");
  }
}

TEST(Backtrace, FollowsProloguesWhereThereIsNoDebugInformation) {
  for (const char* level : {"-O0", "-Os", "-O2"}) {
    EXPECT_EQ(spelled(backtrace_of_chain(level, "-g0")), "leaf large floats variadic reset ");
  }
}

TEST(Backtrace, OfAStrippedProgramIsShortButTrue) {
  const std::vector<StackFrame> whole = backtrace_of_chain("-O2", "-g");
  const std::vector<StackFrame> stripped = backtrace_of_chain("-O2", "-s");
  ASSERT_GE(stripped.size(), 2U);
  for (std::size_t i = 0; i < stripped.size(); ++i) {
    EXPECT_EQ(stripped[i].pc, whole.at(i).pc);
  }
}

TEST(Backtrace, CrossesAnExceptionFrameWithFloatsOnTheProcessStack) {
  EXPECT_EQ(spelled(backtrace_of(assemble(R"(
      ldr r0, =0x20008004
      msr psp, r0
      movs r0, #2
      msr control, r0
      bl task
      function task
      push {r4, lr}
      vmov s0, r0
      svc 0
      nop
      handler svcall
      push {r4, lr}
      udf 0)"))),
            "svcall task main ");
}

TEST(Backtrace, NamesTheCallerOfAWildPointer) {
  EXPECT_EQ(spelled(backtrace_of(assemble("ldr r0, =0x70000001; blx r0; nop"))), " main ");
}

TEST(Backtrace, OfEndlessRecursionIsCut) {
  EXPECT_EQ(backtrace_of(assemble("push {r4, lr}; bl main; nop")).size(), kMaxStackFrames);
}

}  // namespace
}  // namespace srsim::test
