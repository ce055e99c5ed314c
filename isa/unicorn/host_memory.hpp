#pragma once

#include <mutex>

#include "srsim/plugin/error.hpp"

namespace srsim {

class HostMemoryError : public Error {
 public:
  using Error::Error;
};

/// Unicorn ends the process if it cannot get memory. So this is called before one is set up, and
/// throws HostMemoryError unless there is enough. The lock keeps other threads from counting on the
/// same memory meanwhile.
[[nodiscard]] std::unique_lock<std::mutex> require_memory_for_unicorn();

}  // namespace srsim
