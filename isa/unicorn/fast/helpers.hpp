#pragma once

#include <span>

#include "srsim/isa/unicorn/fast/hooks.hpp"

namespace srsim::qemu {

/// Unicorn stores and reloads all the guest's registers around each call to an arithmetic helper,
/// though none touches them. For such a helper this emits a call without that, of a function with
/// the same results; for UDIV it emits the division itself. False for any other helper.
bool emit_pure_call(const Instance& unicorn, const void* helper, Temp* result,
                    std::span<Temp* const> arguments);

/// Holds FloatStatus to what Unicorn's addition does with one.
bool float_status_is_as_declared();

}  // namespace srsim::qemu
