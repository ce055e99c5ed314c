#pragma once

#include <cstdint>

#include "srsim/memmap/bus.hpp"
#include "srsim/plugin/sdk/device.h"

namespace srsim {

/// The bus's way to one register of a device, found once, for one size and direction.
class RegisterPath {
 public:
  RegisterPath(Bus& bus, MappedDevice& device, std::uint32_t address, unsigned size, bool is_write);

  std::uint32_t address() const { return device_->spec.base + request_.offset; }

  /// As Bus::transfer. Unless an event is due or a trace is kept, it is one call of the handler.
  [[gnu::always_inline]] AccessResult transfer(std::uint64_t cycle, std::uint32_t value) const {
    if (cycle - bus_->last_event_ >= *quiet_cycles_) [[unlikely]] {
      return route(cycle, value);
    }
    srsim_access access = request_;
    access.value = value & value_mask_;
    access.cycle = cycle;
    try {
      if (const char* error = handler_->call(handler_->context, &access)) [[unlikely]] {
        return refuse(error);
      }
    } catch (...) {
      return refuse(nullptr);
    }
    ++*count_;
    if (access.stall != 0) [[unlikely]] {
      device_->stall_cycles += access.stall;
    }
    return {access.value & value_mask_, access.stall};
  }

 private:
  /// The core's peripherals check privilege on each transfer.
  static constexpr std::uint64_t kNeverQuiet = 0;

  Transfer describe(std::uint64_t cycle, std::uint32_t value) const;
  AccessResult route(std::uint64_t cycle, std::uint32_t value) const;
  /// With no cause, for the exception that is being handled.
  [[gnu::cold]] AccessResult refuse(const char* cause) const;

  srsim_access request_;
  const srsim_handler* handler_;
  Bus* bus_;
  MappedDevice* device_;
  std::uint64_t* count_;
  const std::uint64_t* quiet_cycles_;
  std::uint32_t value_mask_;
  bool is_write_;
};

}  // namespace srsim
