#pragma once

#include <cstdint>
#include <optional>

#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/system/exception_listener.hpp"
#include "srsim/isa/system/fault_reporter.hpp"
#include "srsim/isa/system/system_control.hpp"

namespace srsim {

/// Exception entry and return, which Unicorn leaves to its host. The processor is stopped.
class Exceptions {
 public:
  Exceptions(Cpu& cpu, Bus& bus, Nvic& nvic, SystemControl& control, Clock& clock,
             ExceptionListener& listener, FaultReporter& reporter)
      : cpu_(cpu),
        bus_(bus),
        nvic_(nvic),
        control_(control),
        clock_(clock),
        listener_(listener),
        reporter_(reporter) {}

  /// Enters the handler of the most urgent pending exception, if it may pre-empt.
  bool take_pending();
  /// The PC is at the instruction that faulted. The run ends if no handler can take it.
  void raise(const Fault& fault);
  /// The PC is after the SVC.
  void call_supervisor();
  /// The PC and the Thumb bit hold EXC_RETURN. True if a thread runs next.
  bool return_from_handler();

  /// The event register of WFE, which entry and return set.
  bool event = false;

 private:
  std::optional<std::uint32_t> handler_of(unsigned number) const;
  /// The exception that takes the fault, or 0 if the run has ended.
  unsigned escalate(const Fault& fault, unsigned number, const CpuMode& mode);
  void enter(unsigned number, CpuMode mode);
  /// Goes on to another handler, with the frame that is already on the stack.
  void chain(unsigned number, std::uint32_t exc_return, CpuMode mode);
  void start_handler(unsigned number, std::uint32_t handler, std::uint32_t exc_return,
                     CpuMode mode);
  std::optional<std::uint32_t> require_handler(unsigned number);
  bool push_frame(CpuMode& mode, bool extended);
  std::optional<Fault> pop_frame(std::uint32_t exc_return, CpuMode mode);
  /// The floating-point registers go into the frame at once. These two keep the cost and the state
  /// of a chip, which stores them only if the handler uses the FPU.
  void begin_lazy_save(const CpuMode& mode);
  void settle_lazy_save(const CpuMode& mode);
  bool take_pending_save();

  Cpu& cpu_;
  Bus& bus_;
  Nvic& nvic_;
  SystemControl& control_;
  Clock& clock_;
  ExceptionListener& listener_;
  FaultReporter& reporter_;
};

}  // namespace srsim
