#pragma once

#include <cstdint>
#include <functional>

#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/system/nvic.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim {

/// The system timer. It does nothing between the cycles at which it is looked at.
class SysTick {
 public:
  static constexpr std::uint32_t kEnable = 1;
  static constexpr std::uint32_t kInterrupt = 2;
  static constexpr std::uint32_t kCoreClock = 4;
  static constexpr std::uint32_t kCountFlag = 1U << 16;
  /// That of QEMU's mps2-an386, for a map that gives no divider.
  static constexpr std::uint64_t kReferenceHz = 1'000'000;

  /// The reference clock has so many ticks in so many cycles.
  struct Reference {
    std::uint64_t ticks;
    std::uint64_t cycles;
  };

  explicit SysTick(Reference reference) : reference_(reference) {}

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

  Reference reference_;
  std::uint64_t cycle_ = 0;
};

/// SysTick as the core has it: wired to the NVIC, and with its alarm on the clock.
class SystemTimer {
 public:
  SystemTimer(const CpuSpec& cpu, Nvic& nvic, Clock& clock)
      : assumes_reference_(cpu.systick_divider == 0),
        reference_(assumes_reference_ ? SysTick::Reference{SysTick::kReferenceHz, cpu.clock_hz}
                                      : SysTick::Reference{1, cpu.systick_divider}),
        nvic_(nvic),
        clock_(clock) {}

  /// True if the map does not say what the reference clock is.
  bool assumes_reference() const { return assumes_reference_; }
  /// As it will be at this cycle if nothing changes it.
  SysTick at(std::uint64_t cycle) const;
  /// Counts up to `cycle`, and then lets `change` set its registers.
  void update(std::uint64_t cycle, const std::function<void(SysTick&)>& change = nullptr);
  void reset();

 private:
  bool assumes_reference_;
  SysTick::Reference reference_;
  Nvic& nvic_;
  Clock& clock_;
  SysTick counter_{reference_};
};

}  // namespace srsim
