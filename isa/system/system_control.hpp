#pragma once

#include <cstdint>

#include "srsim/isa/system/debug_control.hpp"

namespace srsim {

/// The system control block's registers that steer the core.
struct SystemControl {
  static constexpr std::uint32_t kSleepOnExit = 2;              // in scr
  static constexpr std::uint32_t kThreadFromNested = 1;         // in ccr
  static constexpr std::uint32_t kUserMayPend = 2;              // in ccr
  static constexpr std::uint32_t kTrapUnaligned = 8;            // in ccr
  static constexpr std::uint32_t kTrapDivision = 16;            // in ccr
  static constexpr std::uint32_t kIgnoreBusFaults = 0x100;      // in ccr
  static constexpr std::uint32_t kAlignStack = 0x200;           // in ccr
  static constexpr std::uint32_t kAutomaticContext = 1U << 31;  // in fpccr
  static constexpr std::uint32_t kLazyStacking = 1U << 30;      // in fpccr
  static constexpr std::uint32_t kFpuFullAccess = 0xF00000;     // in cpacr

  bool fpu_enabled() const { return (cpacr & 0x100000) != 0; }

  std::uint32_t vtor = 0;
  std::uint32_t scr = 0;
  std::uint32_t ccr = kAlignStack;
  std::uint32_t cfsr = 0;
  std::uint32_t hfsr = 0;
  std::uint32_t mmfar = 0;
  std::uint32_t bfar = 0;
  std::uint32_t cpacr = 0;
  DebugControl debug{};
  /// But for LSPACT, which is `Cpu::owes_float_save`.
  std::uint32_t fpccr = kAutomaticContext | kLazyStacking;
  std::uint32_t fpcar = 0;
  std::uint32_t fpdscr = 0;
  std::uint32_t mpu_region_number = 0;
  /// It reads back, and does nothing.
  std::uint32_t actlr = 0;
  /// False for a program without one, until it writes VTOR.
  bool has_vector_table = false;
  bool reset_requested = false;
};

}  // namespace srsim
