#pragma once

#include "srsim/isa/system/core_device.hpp"
#include "srsim/isa/system/nvic.hpp"

namespace srsim {

inline constexpr std::uint32_t kStirOffset = 0xF00;

/// Declares those registers of the system control space that show the NVIC's state.
void add_nvic_registers(CoreDevice& scs, Nvic& nvic, const Cpu& cpu);

}  // namespace srsim
