#pragma once

#include <cstdint>
#include <optional>

#include "srsim/isa/mpu/mpu.hpp"
#include "srsim/isa/system/fault.hpp"
#include "srsim/isa/system/nvic.hpp"

namespace srsim {

/// Asks the MPU on behalf of the running code, and gives the fault if there is one.
class MpuCheck {
 public:
  MpuCheck(const Mpu& mpu, Cpu& cpu, const Nvic& nvic) : mpu_(mpu), cpu_(cpu), nvic_(nvic) {}

  bool is_on() const { return mpu_.is_on(); }
  std::optional<Fault> check_fetch(std::uint32_t address, std::uint32_t size) const;
  std::optional<Fault> check_access(const MemoryOperand& access, std::uint32_t address) const;

 private:
  std::optional<std::uint32_t> first_forbidden(std::uint32_t address, std::uint32_t size,
                                               Mpu::Access access, bool privileged) const;

  const Mpu& mpu_;
  Cpu& cpu_;
  const Nvic& nvic_;
};

}  // namespace srsim
