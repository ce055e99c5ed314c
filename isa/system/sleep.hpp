#pragma once

#include <optional>

#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/report/warnings.hpp"
#include "srsim/isa/system/fault_reporter.hpp"

namespace srsim {

/// WFI, WFE and sleep on exit: whether the processor waits, and whether anything can end that.
class Sleep {
 public:
  enum class Until { kInterrupt, kEvent };

  Sleep(const Map& map, Cpu& cpu, Nvic& nvic, Clock& clock, Warnings& warnings,
        FaultReporter& reporter);

  /// The time is put down to `instruction`. An event that has come already ends the wait at once.
  void begin(const Instruction& instruction, Until until) { nap_ = {instruction, until}; }
  void send_event() { nvic_.event = true; }
  void wake() { nap_.reset(); }
  /// Wakes the processor, sleeps up to the next alarm, or ends the run. False if it was awake.
  bool go_on();
  /// False if no exception is pending or to come that could pre-empt this mode.
  bool can_be_interrupted(const CpuMode& mode) const;

 private:
  struct Nap {
    Instruction instruction;
    Until until;
  };

  /// False if SEVONPEND can make no event.
  bool expects_event() const;

  Cpu& cpu_;
  Nvic& nvic_;
  Clock& clock_;
  Warnings& warnings_;
  FaultReporter& reporter_;
  /// The least exception that a device can raise. Its further lines follow its first.
  unsigned first_of_devices_ = kExceptionCount;
  std::optional<Nap> nap_;
};

}  // namespace srsim
