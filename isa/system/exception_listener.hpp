#pragma once

#include <cstdint>

namespace srsim {

/// Hears which thread or handler runs. `frame` is the address of an exception frame.
class ExceptionListener {
 public:
  virtual ~ExceptionListener() = default;
  virtual void enter_handler(std::uint32_t frame, std::uint32_t msp, std::uint32_t handler) = 0;
  /// Its last instruction has run. One of the next two follows.
  virtual void end_handler() = 0;
  virtual void chain_handler(std::uint32_t handler) = 0;
  virtual void leave_handler(std::uint32_t frame, std::uint32_t sp, bool on_process,
                             std::uint32_t pc) = 0;
};

}  // namespace srsim
