#pragma once

namespace srsim::qemu {

/// Unicorn stores and reloads all the guest's registers around each call to an arithmetic helper,
/// though none touches them. For such a helper this returns a function with the same results, to be
/// called without that; else null.
const void* pure_form_of(const void* helper);

}  // namespace srsim::qemu
