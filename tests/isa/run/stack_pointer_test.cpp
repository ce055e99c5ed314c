// SP's two low bits read as 0 and ignore writes (Armv7-M B1.4.1).

#include "checked_run.hpp"

namespace srsim::test {
namespace {

TEST(StackPointer, KeepsNoLowBitsFromAnyKindOfWrite) {
  // Each starts with SP at 0x20008000, and 0x20007003 in r1 and at SP.
  for (const auto& [write, expected] : std::vector<std::pair<std::string, std::uint32_t>>{
           {"mov sp, r1", 0x20007000},
           {"cmp r0, r0; it eq; moveq sp, r1", 0x20007000},
           {"ldr sp, [sp]", 0x20007000},
           {"movs r1, #7; add sp, r1", 0x20008004},
           {"subw sp, sp, #1", 0x20007FFC},
           {"ldrb r1, [sp], #7", 0x20008004},
           {"strh r1, [sp, #-2]!", 0x20007FFC},
           {"adr r1, 2f; adds r1, #1; str r1, [sp]; ldr pc, [sp], #5; .balign 4; 2:", 0x20008004},
           {"msr msp, r1", 0x20007000},
           {"msr psp, r1; movs r1, #2; msr control, r1; isb", 0x20007000},
           {"movs r2, #2; msr control, r2; isb; msr msp, r1; mrs r4, msp; and r4, #3; msr psp, r5",
            0x20008000}}) {
    SCOPED_TRACE(write);
    const RecordedRun run = run_checked(fmt::format(R"(
        movs r6, #4; movs r4, #0; ldr r5, =0x20008000
    1:  mov sp, r5; ldr r1, =0x20007003; str r1, [sp]
        {}
        mov r3, sp; push {{r0, r1}}
        subs r6, #1; bne 1b)",
                                                    write));
    EXPECT_EQ(run.reason, ExitReason::kExit) << run.message;
    EXPECT_EQ(run.r[3], expected);
    EXPECT_EQ(run.r[4], 0);
  }
}

TEST(StackPointer, KeepsNoLowBitsFromADebugger) {
  Machine machine(Program::load(assemble("nop")), load_map("default"), {}, nullptr);
  for (const Register which : {Register::kSp, Register::kMsp, Register::kPsp}) {
    machine.target().write_register(which, 0x20007003);
    EXPECT_EQ(machine.target().read_register(which), 0x20007000);
  }
}

}  // namespace
}  // namespace srsim::test
