#pragma once

#include <cstdint>
#include <variant>

#include "srsim/isa/system/mpu_check.hpp"
#include "srsim/isa/timing/pipeline.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// Asks the MPU and the bus where an instruction's access will go, before any of it is made.
std::variant<Outcome, Fault> examine_access(Bus& bus, const MpuCheck& mpu,
                                            const MemoryOperand& access, std::uint32_t address,
                                            bool trap_unaligned);

}  // namespace srsim
