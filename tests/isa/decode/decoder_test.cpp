#include "srsim/isa/decode/decoder.hpp"

#include <gtest/gtest.h>

#include <initializer_list>
#include <utility>

namespace srsim {
namespace {

Instruction decoded(std::uint32_t encoding, std::uint8_t it_state = 0,
                    CpuModel model = CpuModel::kCortexM4F) {
  return Decoder(model).decode(0x100, encoding, it_state);
}

TEST(Decoder, TellsCallsReturnsAndSystemInstructionsApart) {
  using enum Role;
  for (const auto& [encoding, role] : std::initializer_list<std::pair<std::uint32_t, Role>>{
           {0xF000F800, kCall},    // bl
           {0x4798, kCall},        // blx r3
           {0x47F0, kCall},        // blx lr
           {0x4770, kReturn},      // bx lr
           {0x46F7, kReturn},      // mov pc, lr
           {0xBD10, kReturn},      // pop {r4, pc}
           {0xE8BD8110, kReturn},  // pop {r4, r8, pc}
           {0xF85DFB04, kReturn},  // ldr pc, [sp], #4
           {0xF8D0F000, kJump},    // ldr pc, [r0]
           {0x4718, kJump},        // bx r3
           {0xB100, kJump},        // cbz r0
           {0xE8DFF000, kJump},    // tbb [pc, r0]
           {0xB672, kSystem},      // cpsid i
           {0xF3808811, kSystem},  // msr basepri, r0
           {0xF3BF8F6F, kSystem},  // isb
           {0xDF00, kSvc},
           {0xBEAB, kBkpt},
           {0xBF30, kWfi},
           {0xF3AF8002, kWfe},
           {0xFBB0F0F1, kDivide},
           {0xDE00, kUndefined},        // udf
           {0xEE010F10, kCoprocessor},  // mcr p15
       }) {
    EXPECT_EQ(decoded(encoding).role, role) << std::hex << encoding;
  }
}

TEST(Decoder, RefusesDoublePrecisionAndArmV8M) {
  for (const std::uint32_t encoding : {
           0xEE300B01U,  // vadd.f64 d0, d0, d1
           0xEEB70AC0U,  // vcvt.f64.f32 d0, s0
           0xEDD00B00U,  // vldr d16, [r0]
           0xFE800A00U,  // vmaxnm.f32 s0, s0, s0
           0xEEB60A40U,  // vrintr.f32 s0, s0
           0xEC200A00U,  // vlstm r0
           0xE8D00FAFU,  // lda r0, [r0]
           0xE840F000U,  // tt r0, r0
           0xE97FE97FU,  // sg
           0xF380880AU,  // msr msplim, r0
           0x4774U,      // bxns lr
       }) {
    EXPECT_EQ(decoded(encoding).role, Role::kUndefined) << std::hex << encoding;
  }
}

TEST(Decoder, GivesACortexM3NoDspAndNoFpu) {
  EXPECT_EQ(decoded(0xFA80F040, 0, CpuModel::kCortexM3).role, Role::kUndefined);    // uadd8
  EXPECT_EQ(decoded(0xEE300A00, 0, CpuModel::kCortexM3).role, Role::kCoprocessor);  // vadd.f32
}

TEST(Decoder, AnItBlockGivesEachInstructionItsCondition) {
  std::uint8_t state = decoded(0xBF0B).next_it_state;  // itete eq
  for (const int condition : {0, 1, 0, 1, int{kAlways}}) {
    const Instruction add = decoded(0x3001, state);
    EXPECT_EQ(add.condition, condition);
    state = add.next_it_state;
  }
  EXPECT_EQ(state, 0);
}

TEST(Decoder, ABreakpointIgnoresItsItBlock) { EXPECT_EQ(decoded(0xBE00, 0x08).condition, kAlways); }

TEST(Decoder, NamesTheRegistersThatTimingDependsOn) {
  EXPECT_EQ(decoded(0xE9D05400).last_result, 4);  // ldrd r5, r4, [r0]
  EXPECT_EQ(decoded(0xC816).last_result, 4);      // ldm r0!, {r1, r2, r4}
  const Instruction smull = decoded(0xFB825403);  // smull r5, r4, r2, r3
  EXPECT_EQ(smull.last_result, 4);
  EXPECT_EQ(smull.first_operand, 2);
  EXPECT_EQ(smull.second_operand, 3);
  EXPECT_TRUE(smull.signed_operands);
  EXPECT_EQ(decoded(0xEEA10A21).floats_read, 0b1101U);  // vfma.f32 s0, s2, s3
  EXPECT_EQ(decoded(0xEEB40A41).floats_read, 0b0101U);  // vcmp.f32 s0, s2
  EXPECT_EQ(decoded(0xEC510B11).floats_read, 0b1100U);  // vmov r0, r1, d1
  EXPECT_EQ(decoded(0x4288).registers_written, 0);      // cmp r0, r1
}

TEST(Decoder, DisassemblyShowsTheConditionAndLeavesNoTrace) {
  Decoder decoder(CpuModel::kCortexM4F);
  EXPECT_EQ(decoder.disassemble(decoder.decode(0, 0xBF1C, 0)), "itt ne");
  EXPECT_EQ(decoder.disassemble(decoder.decode(0, 0x3001, 0)), "adds r0, #1");
  EXPECT_EQ(decoder.disassemble(decoder.decode(0, 0x3001, 0x1C)), "addne r0, #1");
  EXPECT_EQ(decoder.decode(0, 0xE7FE, 0).condition, kAlways);  // b
}

}  // namespace
}  // namespace srsim
