#pragma once

#include "srsim/isa/mpu/mpu.hpp"
#include "srsim/isa/system/core_device.hpp"
#include "srsim/isa/system/nvic.hpp"
#include "srsim/isa/system/system_control.hpp"
#include "srsim/isa/system/systick.hpp"

namespace srsim {

/// What the core's peripherals show and steer.
struct SystemState {
  CpuModel model;
  Cpu& cpu;
  Clock& clock;
  Nvic& nvic;
  SystemControl& control;
  SystemTimer& timer;
  Mpu& mpu;
};

/// Puts the ITM, the DWT and the system control space on the bus. The processor must be open.
/// `under_debugger` is true while a debugger has the guest run.
void attach_core_peripherals(Bus& bus, const SystemState& system, const bool& under_debugger);

/// The system control space: the registers of SysTick, the NVIC and the system control block.
class Scs final : public CoreDevice {
 public:
  Scs(sdk::Host host, std::uint32_t base, const SystemState& system, const bool& under_debugger);

  const char* write(sdk::Access& access) override;

 private:
  void add_timer_registers();
  void add_control_registers();
  void add_fault_registers();
  void add_float_registers();
  /// For a register that holds settings which the simulator ignores.
  std::function<void(std::uint32_t)> warn_if_set(std::uint32_t bits, const char* warning) const;

  const SystemState system_;
  SystemControl& control_ = system_.control;
};

}  // namespace srsim
