#pragma once

#include <cstdint>
#include <functional>

#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/system/nvic.hpp"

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

/// SysTick as the core has it: wired to the NVIC, and with its alarm on the clock.
class SystemTimer {
 public:
  SystemTimer(std::uint64_t clock_hz, Nvic& nvic, Clock& clock)
      : clock_hz_(clock_hz), nvic_(nvic), clock_(clock) {}

  /// As it will be at this cycle if nothing changes it.
  SysTick at(std::uint64_t cycle) const;
  /// Counts up to `cycle`, and then lets `change` set its registers.
  void update(std::uint64_t cycle, const std::function<void(SysTick&)>& change = nullptr);
  void reset();

 private:
  std::uint64_t clock_hz_;
  Nvic& nvic_;
  Clock& clock_;
  SysTick counter_{clock_hz_};
};

}  // namespace srsim
