#include "srsim/isa/decode/mnemonics.hpp"

#include <capstone.h>

#include <array>
#include <initializer_list>

namespace srsim::decode {
namespace {

// Hints, IT and lists of floating-point registers are decoded in encodings.cpp.
constexpr auto kMnemonics = [] {
  using enum TimingClass;
  std::array<Mnemonic, ARM_INS_ENDING> table{};
  const auto row = [&table](const Mnemonic& facts, std::initializer_list<arm_insn> ids) {
    for (const arm_insn id : ids) {
      table[id] = facts;
    }
  };

  row({kAlu, 1},
      {ARM_INS_ADC,   ARM_INS_ADD,   ARM_INS_ADDW, ARM_INS_ADR,  ARM_INS_AND,  ARM_INS_ASR,
       ARM_INS_BIC,   ARM_INS_CLZ,   ARM_INS_EOR,  ARM_INS_LSL,  ARM_INS_LSR,  ARM_INS_MOV,
       ARM_INS_MOVW,  ARM_INS_MVN,   ARM_INS_ORN,  ARM_INS_ORR,  ARM_INS_RBIT, ARM_INS_REV,
       ARM_INS_REV16, ARM_INS_REVSH, ARM_INS_ROR,  ARM_INS_RRX,  ARM_INS_RSB,  ARM_INS_SBC,
       ARM_INS_SBFX,  ARM_INS_SSAT,  ARM_INS_SUB,  ARM_INS_SUBW, ARM_INS_SXTB, ARM_INS_SXTH,
       ARM_INS_UBFX,  ARM_INS_USAT,  ARM_INS_UXTB, ARM_INS_UXTH});
  row({kAlu, 1, kAccumulates}, {ARM_INS_BFC, ARM_INS_BFI, ARM_INS_MOVT});
  row({kAlu, 0}, {ARM_INS_CLREX, ARM_INS_CMN, ARM_INS_CMP, ARM_INS_TEQ, ARM_INS_TST});
  row({kMultiply, 1}, {ARM_INS_MUL});
  row({kMultiplyAccumulate, 1}, {ARM_INS_MLA, ARM_INS_MLS});
  row({kLongMultiply, 2}, {ARM_INS_UMULL});
  row({kLongMultiply, 2, kSigned}, {ARM_INS_SMULL});
  row({kLongMultiplyAccumulate, 2, kAccumulates}, {ARM_INS_UMLAL});
  row({kLongMultiplyAccumulate, 2, kAccumulates | kSigned}, {ARM_INS_SMLAL});
  row({kDivide, 1, 0, 0, Role::kDivide}, {ARM_INS_UDIV});
  row({kDivide, 1, kSigned, 0, Role::kDivide}, {ARM_INS_SDIV});
  row({kDsp, 1, kNeedsDsp},
      {ARM_INS_PKHBT,   ARM_INS_PKHTB,   ARM_INS_QADD,   ARM_INS_QADD16,  ARM_INS_QADD8,
       ARM_INS_QASX,    ARM_INS_QDADD,   ARM_INS_QDSUB,  ARM_INS_QSAX,    ARM_INS_QSUB,
       ARM_INS_QSUB16,  ARM_INS_QSUB8,   ARM_INS_SADD16, ARM_INS_SADD8,   ARM_INS_SASX,
       ARM_INS_SEL,     ARM_INS_SHADD16, ARM_INS_SHADD8, ARM_INS_SHASX,   ARM_INS_SHSAX,
       ARM_INS_SHSUB16, ARM_INS_SHSUB8,  ARM_INS_SMLABB, ARM_INS_SMLABT,  ARM_INS_SMLAD,
       ARM_INS_SMLADX,  ARM_INS_SMLATB,  ARM_INS_SMLATT, ARM_INS_SMLAWB,  ARM_INS_SMLAWT,
       ARM_INS_SMLSD,   ARM_INS_SMLSDX,  ARM_INS_SMMLA,  ARM_INS_SMMLAR,  ARM_INS_SMMLS,
       ARM_INS_SMMLSR,  ARM_INS_SMMUL,   ARM_INS_SMMULR, ARM_INS_SMUAD,   ARM_INS_SMUADX,
       ARM_INS_SMULBB,  ARM_INS_SMULBT,  ARM_INS_SMULTB, ARM_INS_SMULTT,  ARM_INS_SMULWB,
       ARM_INS_SMULWT,  ARM_INS_SMUSD,   ARM_INS_SMUSDX, ARM_INS_SSAT16,  ARM_INS_SSAX,
       ARM_INS_SSUB16,  ARM_INS_SSUB8,   ARM_INS_SXTAB,  ARM_INS_SXTAB16, ARM_INS_SXTAH,
       ARM_INS_SXTB16,  ARM_INS_UADD16,  ARM_INS_UADD8,  ARM_INS_UASX,    ARM_INS_UHADD16,
       ARM_INS_UHADD8,  ARM_INS_UHASX,   ARM_INS_UHSAX,  ARM_INS_UHSUB16, ARM_INS_UHSUB8,
       ARM_INS_UQADD16, ARM_INS_UQADD8,  ARM_INS_UQASX,  ARM_INS_UQSAX,   ARM_INS_UQSUB16,
       ARM_INS_UQSUB8,  ARM_INS_USAD8,   ARM_INS_USADA8, ARM_INS_USAT16,  ARM_INS_USAX,
       ARM_INS_USUB16,  ARM_INS_USUB8,   ARM_INS_UXTAB,  ARM_INS_UXTAB16, ARM_INS_UXTAH,
       ARM_INS_UXTB16});
  row({kDsp, 2, kNeedsDsp | kAccumulates},
      {ARM_INS_SMLALBB, ARM_INS_SMLALBT, ARM_INS_SMLALD, ARM_INS_SMLALDX, ARM_INS_SMLALTB,
       ARM_INS_SMLALTT, ARM_INS_SMLSLD, ARM_INS_SMLSLDX, ARM_INS_UMAAL});

  row({kLoad, 1, 0, 1}, {ARM_INS_LDRB, ARM_INS_LDRBT, ARM_INS_LDRSB, ARM_INS_LDRSBT});
  row({kLoad, 1, 0, 2}, {ARM_INS_LDRH, ARM_INS_LDRHT, ARM_INS_LDRSH, ARM_INS_LDRSHT});
  row({kLoad, 1, 0, 4}, {ARM_INS_LDR, ARM_INS_LDRT});
  row({kLoad, 1, kAligned, 1}, {ARM_INS_LDREXB});
  row({kLoad, 1, kAligned, 2}, {ARM_INS_LDREXH});
  row({kLoad, 1, kAligned, 4}, {ARM_INS_LDREX});
  row({kStore, 0, kStores, 1}, {ARM_INS_STRB, ARM_INS_STRBT});
  row({kStore, 0, kStores, 2}, {ARM_INS_STRH, ARM_INS_STRHT});
  row({kStore, 0, kStores, 4}, {ARM_INS_STR, ARM_INS_STRT});
  row({kStoreExclusive, 1, kStores | kAligned, 1}, {ARM_INS_STREXB});
  row({kStoreExclusive, 1, kStores | kAligned, 2}, {ARM_INS_STREXH});
  row({kStoreExclusive, 1, kStores | kAligned, 4}, {ARM_INS_STREX});
  row({kLoadPair, 2, kAligned, 4}, {ARM_INS_LDRD});
  row({kStorePair, 0, kStores | kAligned, 4}, {ARM_INS_STRD});
  row({kLoadMultiple, 0, kAligned, 4}, {ARM_INS_LDM, ARM_INS_POP});
  row({kLoadMultiple, 0, kAligned | kDescends, 4}, {ARM_INS_LDMDB});
  row({kStoreMultiple, 0, kStores | kAligned, 4}, {ARM_INS_STM});
  row({kStoreMultiple, 0, kStores | kAligned | kDescends, 4}, {ARM_INS_PUSH, ARM_INS_STMDB});

  row({kBranch, 0, 0, 0, Role::kJump}, {ARM_INS_B});
  row({kCompareAndBranch, 0, 0, 0, Role::kJump}, {ARM_INS_CBNZ, ARM_INS_CBZ});
  row({kBranch, 0, 0, 0, Role::kCall}, {ARM_INS_BL});
  row({kBranchToRegister, 0, 0, 0, Role::kJump}, {ARM_INS_BX});
  row({kBranchToRegister, 0, 0, 0, Role::kCall}, {ARM_INS_BLX});
  row({kTableBranch, 0, 0, 1, Role::kJump}, {ARM_INS_TBB});
  row({kTableBranch, 0, 0, 2, Role::kJump}, {ARM_INS_TBH});

  row({kSpecialRegister, 1}, {ARM_INS_MRS});
  row({kSpecialRegister, 0, 0, 0, Role::kSystem}, {ARM_INS_CPS, ARM_INS_MSR});
  row({kBarrier}, {ARM_INS_DMB, ARM_INS_DSB});
  row({kInstructionBarrier, 0, 0, 0, Role::kSystem}, {ARM_INS_ISB});
  row({kEvent, 0, 0, 0, Role::kSvc}, {ARM_INS_SVC});
  row({kEvent, 0, 0, 0, Role::kBkpt}, {ARM_INS_BKPT});

  row({kFloatMove, 1}, {ARM_INS_VABS, ARM_INS_VMOV, ARM_INS_VMRS, ARM_INS_VNEG});
  row({kFloatMove, 0}, {ARM_INS_VCMP, ARM_INS_VCMPE, ARM_INS_VMSR});
  row({kFloatArithmetic, 1}, {ARM_INS_VADD, ARM_INS_VCVT, ARM_INS_VCVTB, ARM_INS_VCVTR,
                              ARM_INS_VCVTT, ARM_INS_VMUL, ARM_INS_VNMUL, ARM_INS_VSUB});
  row({kFloatMultiplyAccumulate, 1, kAccumulates},
      {ARM_INS_VFMA, ARM_INS_VFMS, ARM_INS_VFNMA, ARM_INS_VFNMS, ARM_INS_VMLA, ARM_INS_VMLS,
       ARM_INS_VNMLA, ARM_INS_VNMLS});
  row({kFloatDivide, 1}, {ARM_INS_VDIV, ARM_INS_VSQRT});
  row({kFloatTransfer, 1, kAligned, 4}, {ARM_INS_VLDR});
  row({kFloatTransfer, 0, kStores | kAligned, 4}, {ARM_INS_VSTR});
  return table;
}();

}  // namespace

const Mnemonic& mnemonic(unsigned id) {
  return kMnemonics[id < kMnemonics.size() ? id : unsigned{ARM_INS_INVALID}];
}

}  // namespace srsim::decode
