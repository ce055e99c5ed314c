#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

// The inside of Unicorn 2.0.1 on x86-64, as far as the fast engine reaches into it. The engine is
// used with no other version.
namespace srsim::qemu {

struct Context;   // TCGContext
struct CpuState;  // CPUState
struct Label;
struct Temp;

/// CPUARMState.
struct Env {
  std::array<std::uint32_t, 16> regs;
  std::array<std::byte, 272> unused_1;
  std::uint32_t hflags;
  std::array<std::byte, 204> unused_2;
  std::uint32_t thumb;
  std::uint32_t condexec_bits;
  std::array<std::byte, 2536> unused_3;
  std::array<std::uint32_t, 32> floats;

  CpuState* cpu() {
    constexpr std::ptrdiff_t kOffsetInCpu = 38640;
    return reinterpret_cast<CpuState*>(reinterpret_cast<std::byte*>(this) - kOffsetInCpu);
  }
};
static_assert(offsetof(Env, hflags) == 336 && offsetof(Env, condexec_bits) == 548 &&
              offsetof(Env, floats) == 3088);

/// The start of TranslationBlock.
struct Translation {
  std::uint32_t pc;
  std::uint32_t cs_base;
  std::uint32_t flags;
  std::uint16_t size;
  std::uint16_t instruction_count;
  std::uint32_t cflags;
  const std::byte* host_code;
};
static_assert(offsetof(Translation, host_code) == 24);

// In Translation::flags.
inline constexpr std::uint32_t kItStateFlags = 0xFF;
inline constexpr std::uint32_t kThumbFlag = 0x100;
inline constexpr std::uint32_t kNewFloatContextFlag = 0x1000;
/// Ours, in a bit of Env::hflags that M-profile leaves unused.
inline constexpr std::uint32_t kSingleStepFlag = 1U << 17;

enum class Flow : int { kNext, kTooMany, kNoReturn, kJump, kLookUpAnew };

/// DisasContextBase.
struct Disassembly {
  Translation* translation;
  std::uint32_t pc_first;
  std::uint32_t pc_next;
  Flow flow;
  int instruction_count;
  int max_instructions;
  bool single_step;
};

struct TranslatorOps {
  using Step = void (*)(Disassembly*, CpuState*);
  Step init;
  Step start_block;
  Step start_instruction;
  void* check_breakpoint;
  Step translate_instruction;
  Step stop_block;
};

enum class Opcode : unsigned {
  kSetLabel = 1,
  kCall = 2,
  kMoveImmediate32 = 6,
  kSetCondition32 = 7,
  kLoad32 = 13,
  kStore32 = 16,
  kMoveImmediate64 = 64,
  kLoad32To64 = 71,
  kLoad64 = 73,
  kStore64 = 77,
  kAdd64 = 78,
  kSubtract64 = 79,
  kAnd64 = 87,
  kOr64 = 88,
  kShiftLeft64 = 90,
  kShiftRight64 = 91,
  kWiden = 100,
  kGotoPointer = 132,
};

enum class Condition : unsigned { kAlways = 1, kEqual = 8, kNotEqual = 9, kNotBelow = 5 };

/// TCGOp.
struct Operation {
  unsigned opcode : 8;
  unsigned inputs : 4;
  unsigned outputs : 4;
  unsigned life : 16;
  std::array<void*, 2> links;
  std::array<std::uintptr_t, 8> arguments;
};
static_assert(offsetof(Operation, arguments) == 24);

/// TCGv: the distance of a Temp from its Context.
using Handle = std::uintptr_t;

/// DisasCompare.
struct Comparison {
  Condition condition;
  Handle value;
  bool value_is_global;
};

// In a MemOp. The slow path gets one shifted left by kMmuIndexBits.
inline constexpr unsigned kAlignmentBits = 0x70;
inline constexpr unsigned kAlignToSize = 0x70;
inline constexpr unsigned kAlignToWord = 0x20;
inline constexpr unsigned kSizeBits = 3;
inline constexpr unsigned kMmuIndexBits = 4;

/// The library's functions that the engine calls. They are looked up by name, so that the program
/// starts with a Unicorn that lacks them.
struct Library {
  Operation* (*emit)(Context*, Opcode);
  Temp* (*new_temp)(Context*, int is_wide, bool is_local);
  void (*free_temp)(Context*, Temp*);
  Label* (*new_label)(Context*);
  void (*branch_if_32)(Context*, Condition, Handle, std::int32_t, Label*);
  void (*branch_if_64)(Context*, Condition, Handle, Handle, Label*);
  void (*minimum_32)(Context*, Handle, Handle, Handle);
  void (*absolute_32)(Context*, Handle, Handle);
  void (*leading_zeros_32)(Context*, Handle, Handle, std::uint32_t if_zero);
  void (*test_condition)(Context*, Comparison*, int);
  void (*free_condition)(Context*, Comparison*);
  void (*goto_translation)(Context*, unsigned slot);
  void (*exit_translation)(Context*, Translation*, unsigned slot);
  void (*restart_translation)(Context*);
  const std::byte* (*find_translation)(Env*);
  bool (*restore_state)(CpuState*, std::uintptr_t host_pc, bool will_exit);
  void (*exit_loop)(CpuState*);
  void (*flush_tlb)(CpuState*);
  void (*set_dirty)(CpuState*, std::uint32_t address);
  std::uint64_t (*load_byte)(Env*, std::uint32_t address, unsigned operation, std::uintptr_t);
};

/// Null unless this is Unicorn 2.0.1 on x86-64, and it calls the functions of interpose.cpp.
const Library* library();

/// One Unicorn instance, as seen while it starts.
struct Instance {
  const Library& library;
  Context* context = nullptr;
  Env* env = nullptr;
  Temp* env_temp = nullptr;
  std::array<Temp*, 16> register_temps{};
};

}  // namespace srsim::qemu
