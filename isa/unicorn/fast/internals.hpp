#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The inside of Unicorn 2.0.1 to 2.1, as far as the fast engine reaches into it, under the names of
// the QEMU that Unicorn holds. Nothing here is trusted: survey.cpp holds the structures to a
// running Unicorn and finds all offsets, and self_check.cpp runs a program that depends on the
// constants.
namespace srsim::qemu {

struct Context;   // TCGContext
struct CpuState;  // CPUState
struct Env;       // CPUARMState
struct Label;     // TCGLabel
struct Temp;      // TCGTemp

/// TCGv: the distance of a Temp from its Context.
using Handle = std::uintptr_t;

/// The start of TranslationBlock.
struct TranslationBlock {
  std::uint32_t pc;
  std::uint32_t cs_base;
  std::uint32_t flags;
  std::uint16_t size;
  std::uint16_t instruction_count;
  std::uint32_t cflags;
  std::uint32_t trace_state;
  const void* host_code;
};

/// DisasJumpType. The values after these depend on the guest.
enum class Flow : int { kNext, kTooMany, kNoReturn };

/// DisasContextBase.
struct Disassembly {
  TranslationBlock* block;
  std::uint32_t pc_first;
  std::uint32_t pc_next;
  Flow flow;
  int instruction_count;
  int max_instructions;
  bool single_step;
};

/// The start of TranslatorOps.
struct TranslatorOps {
  using Step = void (*)(Disassembly*, CpuState*);
  Step init;
  Step start_block;
  Step start_instruction;
  void* check_breakpoint;
  Step translate_instruction;
};

/// TCGOpDef.
struct OpDefinition {
  static constexpr std::uint8_t kEndsBasicBlock = 2;
  static constexpr std::uint8_t kHasSideEffects = 8;

  const char* name;
  std::uint8_t outputs;
  std::uint8_t inputs;
  std::uint8_t constants;
  std::uint8_t arguments;
  std::uint8_t flags;
  void* constraints;
  int* sorted_arguments;
};

/// The start of TCGOp.
struct Op {
  unsigned opcode : 8;
  unsigned call_inputs : 4;
  unsigned call_outputs : 4;
  unsigned life : 16;
  std::array<void*, 2> links;
  std::array<std::uintptr_t, 8> arguments;
};

/// TCGCond. Each one's opposite differs from it in the lowest bit.
enum class Condition : unsigned {
  kAlways = 1,
  kLess = 2,
  kNotLess = 3,
  kBelow = 4,
  kNotBelow = 5,
  kEqual = 8,
  kNotEqual = 9,
  kGreater = 11,
  kAbove = 13
};

/// DisasCompare: a value and how to compare it with 0.
struct FlagTest {
  Condition condition;
  Handle value;
  bool is_a_flag;
};

/// TCGType.
enum class Width : int { k32, k64 };

// A call's flags.
inline constexpr std::uintptr_t kReadsNoRegisters = 1;
inline constexpr std::uintptr_t kWritesNoRegisters = 2;
inline constexpr std::uintptr_t kHasNoSideEffects = 4;

/// MemOp.
struct MemoryOperation {
  static constexpr unsigned kLogSizeBits = 3;
  static constexpr unsigned kSignBit = 4;

  unsigned size() const { return 1U << (bits & kLogSizeBits); }
  bool is_signed() const { return (bits & kSignBit) != 0; }

  unsigned bits;
};

/// float_status.
struct FloatStatus {
  static constexpr std::uint8_t kToNearest = 0;
  static constexpr std::uint8_t kInexact = 32;

  std::uint8_t tininess;
  std::uint8_t rounding_mode;
  std::uint8_t flags;
  std::uint8_t precision;
  bool flushes_results;
  bool flushes_inputs;
  std::array<bool, 2> nan_modes;
};

// Unicorn's own functions. The linker gives the name __real_X to one that wrappers.cpp replaces.
// NOLINTBEGIN(bugprone-reserved-identifier)
extern "C" {
Op* tcg_emit_op_arm(Context*, unsigned opcode);
void tcg_func_start_arm(Context*);
Temp* tcg_temp_new_internal_arm(Context*, Width, bool is_local);
void tcg_temp_free_internal_arm(Context*, Temp*);
Handle tcg_const_i32_arm(Context*, std::int32_t);
Handle tcg_const_i64_arm(Context*, std::int64_t);
Label* gen_new_label_arm(Context*);
void tcg_gen_brcond_i32_arm(Context*, Condition, Handle, Handle, Label*);
void tcg_gen_brcond_i64_arm(Context*, Condition, Handle, Handle, Label*);
void tcg_gen_movcond_i32_arm(Context*, Condition, Handle, Handle, Handle, Handle, Handle);
void tcg_gen_movcond_i64_arm(Context*, Condition, Handle, Handle, Handle, Handle, Handle);
void tcg_gen_muli_i32_arm(Context*, Handle, Handle, std::int32_t);
void tcg_gen_shri_i32_arm(Context*, Handle, Handle, std::int32_t);
void tcg_gen_sari_i32_arm(Context*, Handle, Handle, std::int32_t);
void tcg_gen_rotri_i32_arm(Context*, Handle, Handle, unsigned);
void tcg_gen_divu_i32_arm(Context*, Handle, Handle, Handle);
void tcg_gen_clzi_i32_arm(Context*, Handle, Handle, std::uint32_t for_zero);
void tcg_gen_umin_i32_arm(Context*, Handle, Handle, Handle);
void tcg_gen_ext8s_i32_arm(Context*, Handle, Handle);
void tcg_gen_ext16s_i32_arm(Context*, Handle, Handle);
void tcg_gen_extu_i32_i64_arm(Context*, Handle, Handle);
void tcg_gen_concat_i32_i64_arm(Context*, Handle, Handle low, Handle high);
void tcg_gen_extr_i64_i32_arm(Context*, Handle low, Handle high, Handle);
void tcg_gen_setcond_i32_arm(Context*, Condition, Handle, Handle, Handle);
void arm_test_cc_arm(Context*, FlagTest*, int arm_condition);
const void* helper_lookup_tb_ptr_arm(Env*);
std::uint32_t helper_udiv_arm(std::uint32_t, std::uint32_t);
std::uint32_t helper_sdiv_arm(std::uint32_t, std::uint32_t);
[[noreturn]] void cpu_loop_exit_arm(CpuState*);

void __real_arm_rebuild_hflags_arm(Env*);
void __real_cpu_get_tb_cpu_state_arm(Env*, std::uint32_t* pc, std::uint32_t* cs_base,
                                     std::uint32_t* flags);
void __real_translator_loop_arm(const TranslatorOps*, Disassembly*, CpuState*, TranslationBlock*,
                                int max_instructions);
void __real_tcg_gen_callN_arm(Context*, const void* helper, Temp* result, int count,
                              Temp** arguments);
}
// NOLINTEND(bugprone-reserved-identifier)

/// What a translation for the processor's present state would depend on, beside the PC.
inline std::uint32_t translation_flags(Env* env) {
  std::uint32_t pc = 0;
  std::uint32_t cs_base = 0;
  std::uint32_t flags = 0;
  __real_cpu_get_tb_cpu_state_arm(env, &pc, &cs_base, &flags);
  return flags;
}

}  // namespace srsim::qemu
