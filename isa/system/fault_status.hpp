#pragma once

#include "srsim/isa/system/fault.hpp"
#include "srsim/isa/system/system_control.hpp"

namespace srsim {

/// Whether the handler of this fault is enabled, and may pre-empt `mode`.
bool is_ready(unsigned exception, const CpuMode& mode, const Nvic& nvic,
              const SystemControl& control);

/// Sets the status and address registers for a fault that `exception` is to take.
void set_fault_status(const Fault& fault, unsigned exception, SystemControl& control);

}  // namespace srsim
