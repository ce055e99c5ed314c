#pragma once

#include <cstdint>
#include <vector>

#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/registers.hpp"
#include "srsim/isa/result.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

inline constexpr std::size_t kMaxStackFrames = 64;

/// The calls that led to the PC, innermost first, through exception frames too. Never empty.
std::vector<StackFrame> unwind_stack(const Program& program, const Bus& bus,
                                     const CoreRegisters& registers, std::uint32_t psp);

}  // namespace srsim
