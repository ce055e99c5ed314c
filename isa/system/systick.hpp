#pragma once

#include <cstdint>

#include "srsim/plugin/device_instance.hpp"

namespace srsim {

/// The system timer. It does nothing between the cycles at which it is looked at.
class SysTick {
 public:
  static constexpr std::uint32_t kEnable = 1;
  static constexpr std::uint32_t kInterrupt = 2;
  static constexpr std::uint32_t kCoreClock = 4;
  static constexpr std::uint32_t kCountFlag = 1U << 16;
  /// That of QEMU's mps2-an386. Each chip has its own.
  static constexpr std::uint64_t kReferenceHz = 1'000'000;

  explicit SysTick(std::uint64_t clock_hz) : clock_hz_(clock_hz) {}

  /// Counts up to `cycle`. True if that raises the interrupt.
  bool advance(std::uint64_t cycle);
  /// The cycle of the next interrupt, or kNever.
  std::uint64_t next_interrupt() const;

  // As of the last `advance`.
  std::uint32_t control = 0;
  std::uint32_t reload = 0;
  std::uint32_t current = 0;

 private:
  std::uint64_t ticks_at(std::uint64_t cycle) const;

  std::uint64_t clock_hz_;
  std::uint64_t cycle_ = 0;
};

}  // namespace srsim
