#include "srsim/isa/system/fault_reporter.hpp"

#include <fmt/core.h>

#include "srsim/isa/decode/exception_frame.hpp"
#include "srsim/isa/elf/backtrace.hpp"
#include "srsim/isa/report/warnings.hpp"
#include "srsim/memmap/suggestion.hpp"

namespace srsim {

FaultReporter::Scene FaultReporter::capture(const Fault& fault) {
  return {fault, cpu_.registers(), cpu_.xpsr(), cpu_.mode().psp};
}

void FaultReporter::report(const Scene& scene, const std::string& sequel) {
  const Fault& fault = scene.fault;
  FaultReport report{fault.cause, fault.address,
                     "",          scene.registers,
                     scene.xpsr,  unwind_stack(program_, bus_, scene.registers, scene.psp)};
  if (fault.kind == FaultKind::kData && fault.address) {
    report.hint = suggest_mapping(map_, *fault.address);
  }
  const std::uint32_t pc = scene.registers.back();
  const bool is_returning =
      (scene.xpsr & kExceptionNumberMask) != 0 && ExcReturn{pc | 1}.is_valid();
  std::string message = fault.cause + (is_returning ? ", on an exception's return"
                                                    : ", at " + describe_place(program_, pc));
  if (report.backtrace.front().function.empty() && report.backtrace.size() > 1 &&
      !report.backtrace[1].function.empty()) {
    message += (is_returning ? " to " : ", reached from ") + report.backtrace[1].function;
  }
  ending_.end({ExitReason::kFault, Ending::kFaultStatus, message + scene.sequel + sequel,
               std::move(report)});
}

void FaultReporter::end_run(const Fault& fault, const std::string& sequel) {
  report(capture(fault), sequel);
}

void FaultReporter::remember(const Fault& fault) { handled_ = capture(fault); }

void FaultReporter::remember_sequel(const Fault& fault) {
  if (handled_) {
    handled_->sequel = "; then " + fault.cause;
  }
}

void FaultReporter::lock_up(const Fault& fault, bool while_handling_another) {
  if (handled_ && while_handling_another) {
    report(*handled_, fmt::format("; then lock-up: {}, at {}", fault.cause,
                                  describe_place(program_, cpu_.pc())));
  } else {
    report(capture(fault), "; lock-up, since no handler may pre-empt");
  }
}

void FaultReporter::hang(const std::string& cause) {
  const unsigned exception = cpu_.xpsr() & kExceptionNumberMask;
  if (handled_ && exception >= kHardFault && exception <= kUsageFault) {
    report(*handled_,
           fmt::format("; the {} handler then stopped on {}, at {}", exception_name(exception),
                       cause, describe_place(program_, cpu_.pc())));
  } else {
    report(capture({.cause = cause}),
           exception != 0 ? ", in the handler of " + exception_name(exception) : "");
  }
}

}  // namespace srsim
