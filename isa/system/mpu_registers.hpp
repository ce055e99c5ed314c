#pragma once

#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/mpu/mpu.hpp"
#include "srsim/isa/system/core_device.hpp"

namespace srsim {

/// `selected` is MPU_RNR.
void add_mpu_registers(CoreDevice& scs, const sdk::Host& host, Mpu& mpu, std::uint32_t& selected,
                       Clock& clock);

}  // namespace srsim
