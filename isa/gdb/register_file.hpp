#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "srsim/isa/debug_target.hpp"

// The registers as GDB numbers and lays them out.

namespace srsim::gdb {

/// The XML that tells GDB of them.
std::string target_description();

/// Each of these throws Malformed for a number or a size that is no register's.
std::vector<std::uint8_t> read_register(DebugTarget& target, std::uint32_t number);
void write_register(DebugTarget& target, std::uint32_t number, std::span<const std::uint8_t> bytes);
std::vector<std::uint8_t> read_all_registers(DebugTarget& target);
void write_all_registers(DebugTarget& target, std::span<const std::uint8_t> bytes);

}  // namespace srsim::gdb
