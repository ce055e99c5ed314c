#include "srsim/isa/system/fault_status.hpp"

namespace srsim {

bool is_ready(unsigned exception, const CpuMode& mode, const Nvic& nvic,
              const SystemControl& control) {
  const bool enabled = exception == kDebugMonitor
                           ? (control.debug.demcr & DebugControl::kMonitorEnable) != 0
                           : nvic.enabled.has(exception);
  return enabled && nvic.preempts(exception, mode);
}

void set_fault_status(const Fault& fault, unsigned exception, SystemControl& control) {
  constexpr std::uint32_t kMmfarValid = 1U << 7;   // in CFSR
  constexpr std::uint32_t kBfarValid = 1U << 15;   // in CFSR
  constexpr std::uint32_t kVectorTable = 1U << 1;  // in HFSR
  constexpr std::uint32_t kForced = 1U << 30;      // in HFSR
  constexpr std::uint32_t kDebugEvent = 1U << 31;  // in HFSR
  constexpr std::uint32_t kBkpt = 1U << 1;         // in DFSR
  control.cfsr |= static_cast<std::uint32_t>(fault.kind);
  if (fault.kind == FaultKind::kData && fault.address) {
    control.bfar = *fault.address;
    control.cfsr |= kBfarValid;
  } else if (fault.kind == FaultKind::kDataForbidden && fault.address) {
    control.mmfar = *fault.address;
    control.cfsr |= kMmfarValid;
  } else if (fault.kind == FaultKind::kVectorRead) {
    control.hfsr |= kVectorTable;
  } else if (fault.kind == FaultKind::kBreakpoint) {
    control.debug.dfsr |= kBkpt;
  }
  if (exception == kHardFault) {
    control.hfsr |= fault.kind == FaultKind::kBreakpoint ? kDebugEvent : kForced;
  }
}

}  // namespace srsim
