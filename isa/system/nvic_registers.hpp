#pragma once

#include <cstdint>
#include <optional>

#include "srsim/isa/system/nvic.hpp"

// The NVIC's state as the registers of the system control space show it.
namespace srsim {

/// Nothing if the offset is not that of such a register. `exception` is the one that runs.
std::optional<std::uint32_t> read_nvic(const Nvic& nvic, std::uint32_t offset, unsigned exception);
/// False if it is not. `value` has no bit outside `lanes`.
bool write_nvic(Nvic& nvic, std::uint32_t offset, std::uint32_t value, std::uint32_t lanes);

inline constexpr std::uint32_t kStirOffset = 0xF00;

}  // namespace srsim
