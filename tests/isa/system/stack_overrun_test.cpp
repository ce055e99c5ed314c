#include <gmock/gmock.h>

#include "isa/run/checked_run.hpp"

namespace srsim::test {
namespace {

using testing::ElementsAre;
using testing::IsEmpty;
using testing::StartsWith;

/// Runs the lines above these variables. `use N` takes N bytes of stack and gives them back.
std::vector<std::string> warnings_of(const std::string& lines) {
  return run_checked(R"(
      .macro variable name, bytes
      .type \name, %object; .size \name, \bytes
  \name: .space \bytes
      .endm
      .macro use bytes; sub sp, #\bytes; add sp, #\bytes; .endm
      .macro load_sp value; ldr r1, =\value; mov sp, r1; .endm
      .data
      variable setting, 8
      .bss
      .balign 8
      variable low_stack, 256
      variable count, 8
      variable high_stack, 252
      .space 4 + 256
  reserved_top:
      variable table, 0xE000 - 784
      .text
      )" + lines + "\n load_sp 0x20010000")
      .warnings;
}

TEST(StackOverrun, NamesTheVariableThatTheMainStackReaches) {
  EXPECT_THAT(warnings_of("use 0x2000"), IsEmpty());
  EXPECT_THAT(warnings_of("use 0x2000; sub sp, #0x2000; use 16; add sp, #0x2000"),
              ElementsAre("the main stack grew into the variable 'table': SP reached 0x2000dff0, "
                          "16 bytes too far"));
}

TEST(StackOverrun, AnExceptionsFrameCountsAndInterruptsHideNothing) {
  EXPECT_THAT(warnings_of("sub sp, #0x2000; svc 0; b 1f; handler svcall; bx lr; 1:"),
              ElementsAre(StartsWith("the main stack grew into the variable 'table'")));
  EXPECT_THAT(warnings_of(start_systick(60) + R"(
      movw r4, #3000; 1: push {r0}; subs r4, #1; bne 1b; cpsid i; b 2f
      handler systick; bx lr; 2:)"),
              ElementsAre(StartsWith("the main stack grew into the variable 'table'")));
}

TEST(StackOverrun, AStackMayFillTheArrayOrTheGapThatItLiesIn) {
  EXPECT_THAT(warnings_of(R"(
      use 64
      load_sp reserved_top; use 260
      load_sp high_stack+256; use 256
      load_sp low_stack+256; use 256
      load_sp high_stack+128; use 128
      load_sp table+0x800; use 0x400)"),
              IsEmpty());
  EXPECT_THAT(warnings_of("load_sp reserved_top; use 264"),
              ElementsAre(StartsWith("the main stack grew into the variable 'high_stack'")));
}

TEST(StackOverrun, ACoroutineIsWatchedAfterAnotherHasRunBelowIt) {
  EXPECT_THAT(
      warnings_of("load_sp high_stack+200; push {r0}; load_sp low_stack+256; use 8;"
                  "load_sp high_stack+196; use 208"),
      ElementsAre(StartsWith(
          "the main stack grew out of 'high_stack' into the variables 'count', 'low_stack':")));
}

TEST(StackOverrun, EachTaskHasItsOwnArray) {
  const auto warnings_if_second_task_uses = [](unsigned bytes) {
    return warnings_of(fmt::format(R"(
        ldr r1, =high_stack+248; msr psp, r1; movs r1, #2; msr control, r1; isb
        use 200; svc 0; b 1f
        handler svcall
        mrs r1, psp; cbnz r4, 2f
        ldr r4, =low_stack+256-32; ldr r2, =task; mov r3, #1 << 24; strd r2, r3, [r4, #24]
    2:  msr psp, r4; mov r4, r1; bx lr
    task: use {}; svc 0
    1:)",
                                   bytes));
  };
  EXPECT_THAT(warnings_if_second_task_uses(256), IsEmpty());
  EXPECT_THAT(warnings_if_second_task_uses(260),
              ElementsAre(StartsWith(
                  "the process stack grew out of 'low_stack' into the variable 'setting':")));
}

}  // namespace
}  // namespace srsim::test
