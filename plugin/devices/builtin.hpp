#pragma once

#include "srsim/plugin/sdk/device.h"

// The built-in devices. They are written against the SDK, as a loaded one is.

namespace srsim {

srsim_device_type rounder_type();
/// Defined only in a build with Verilator.
srsim_device_type rounder_rtl_type();
srsim_device_type uart_type();
srsim_device_type stub_type();

}  // namespace srsim
