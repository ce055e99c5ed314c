#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "srsim/isa/unicorn/fast/internals.hpp"

namespace srsim::qemu {

/// The operations that the engine emits itself. kOpNames has them in this order.
enum class OpName {
  kSetLabel,
  kCall,
  kDiscard,
  kGotoPointer,
  kBranchIf32,
  kMove32,
  kMove64,
  kAdd32,
  kSubtract32,
  kAnd32,
  kOr32,
  kXor32,
  kAdd64,
  kSubtract64,
  kLoad8,
  kLoad8Signed,
  kLoad16,
  kLoad16Signed,
  kLoad32,
  kLoad64,
  kStore8,
  kStore16,
  kStore32,
  kStore64,
};
inline constexpr auto kOpNames = std::to_array<std::string_view>(
    {"set_label", "call",    "discard",  "goto_ptr", "brcond_i32", "mov_i32",
     "mov_i64",   "add_i32", "sub_i32",  "and_i32",  "or_i32",     "xor_i32",
     "add_i64",   "sub_i64", "ld8u_i32", "ld8s_i32", "ld16u_i32",  "ld16s_i32",
     "ld_i32",    "ld_i64",  "st8_i32",  "st16_i32", "st_i32",     "st_i64"});

/// What differs between versions and builds of Unicorn, as found in this one.
struct Layout {
  std::array<unsigned, kOpNames.size()> opcodes{};

  // Distances in bytes from Env.
  std::ptrdiff_t cpu_state = 0;
  std::ptrdiff_t thumb = 0;
  std::ptrdiff_t it_state = 0;
  std::ptrdiff_t floats = 0;
  std::ptrdiff_t fpscr = 0;
  std::ptrdiff_t exception = 0;
  /// CONTROL is in two words, of which the second has FPCA.
  std::ptrdiff_t control = 0;
  std::ptrdiff_t float_control = 0;
  /// The stack pointer that is not in use.
  std::ptrdiff_t other_sp = 0;
  std::ptrdiff_t primask = 0;
  std::ptrdiff_t basepri = 0;
  std::ptrdiff_t faultmask = 0;

  // In a translation's flags.
  std::uint32_t thumb_flag = 0;
  std::uint32_t it_state_flags = 0;
  /// The next floating-point instruction opens a context.
  std::uint32_t new_float_context_flag = 0;

  /// After an indirect branch that cannot be an exception return.
  Flow plain_jump = Flow::kNext;

  unsigned opcode(OpName name) const { return opcodes[static_cast<std::size_t>(name)]; }
  std::uint8_t it_state_in(std::uint32_t flags) const {
    return static_cast<std::uint8_t>((flags & it_state_flags) >> std::countr_zero(it_state_flags));
  }
  std::uint32_t with_it_state(std::uint32_t flags, std::uint8_t state) const {
    return (flags & ~it_state_flags) | std::uint32_t{state} << std::countr_zero(it_state_flags);
  }
};

/// Opens a Unicorn, and watches it translate two instructions. Throws Error, naming what is not as
/// internals.hpp says or cannot be found.
Layout survey();

/// The result of the first survey. Only if there is no obstacle to the fast engine.
const Layout& known_layout();

}  // namespace srsim::qemu
