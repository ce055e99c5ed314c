#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "srsim/isa/decode/instruction.hpp"

// What an exception's entry leaves on the stack and in LR (ARMv7-M Architecture Reference Manual,
// B1.5.6 and B1.5.8).
namespace srsim {

/// A basic frame holds these registers, the return address and xPSR.
inline constexpr std::array<unsigned, 6> kStackedRegisters{0, 1, 2, 3, 12, kLr};
inline constexpr std::size_t kStackedPc = 6;
inline constexpr std::size_t kStackedXpsr = 7;
using BasicFrame = std::array<std::uint32_t, 8>;
/// In the stacked xPSR: a word was skipped above the frame, to align it.
inline constexpr std::uint32_t kFrameWasPadded = 1U << 9;

/// An extended frame has the floating-point registers too.
constexpr std::uint32_t frame_size(bool extended) { return extended ? 0x68 : 0x20; }

/// EXC_RETURN.
struct ExcReturn {
  static constexpr std::uint32_t kFixedBits = 0xFFFFFFE1;
  static constexpr std::uint32_t kToProcessStack = 4;
  static constexpr std::uint32_t kToThread = 8;
  static constexpr std::uint32_t kBasicFrame = 16;

  constexpr bool to_process_stack() const { return (value & kToProcessStack) != 0; }
  constexpr bool to_thread() const { return (value & kToThread) != 0; }
  constexpr bool has_extended_frame() const { return (value & kBasicFrame) == 0; }
  constexpr bool is_valid() const {
    return (value & ~(kToProcessStack | kToThread | kBasicFrame)) == kFixedBits &&
           (to_thread() || !to_process_stack());
  }

  std::uint32_t value;
};

}  // namespace srsim
