#pragma once

#include "srsim/isa/system/core_device.hpp"
#include "srsim/isa/system/debug_control.hpp"
#include "srsim/isa/system/nvic.hpp"

namespace srsim {

/// Declares DFSR, DHCSR and DEMCR. `under_debugger` is true while a debugger has the guest run.
void add_debug_registers(CoreDevice& scs, sdk::Host host, DebugControl& debug, Nvic& nvic,
                         const bool& under_debugger);

}  // namespace srsim
