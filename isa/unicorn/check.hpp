#pragma once

#include <unicorn/unicorn.h>

#include "srsim/plugin/error.hpp"

namespace srsim {

inline void check_unicorn(uc_err status) {
  if (status != UC_ERR_OK) {
    throw Error("Unicorn", uc_strerror(status));
  }
}

/// A hook on all addresses.
template <typename Callback>
void add_hook(uc_engine* handle, int type, Callback* callback, void* user) {
  uc_hook hook = 0;
  check_unicorn(uc_hook_add(handle, &hook, type, reinterpret_cast<void*>(callback), user, 1, 0));
}

}  // namespace srsim
