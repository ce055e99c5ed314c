#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "srsim/isa/elf/program.hpp"
#include "srsim/memmap/bus.hpp"

// No format says where an image has its vector table, so it is judged by what has been loaded.
namespace srsim {

/// The segment whose bytes the processor finds at `address`, through any alias. Null if none.
const Segment* segment_loaded_at(const Program& program, const Bus& bus, std::uint32_t address);

/// The address of the table from which the processor starts, or nothing if it is to start at an
/// entry point. `wanted` is as RunOptions::vector_table; it throws Error if that is wrong.
/// A guess that may be wrong adds a warning.
std::optional<std::uint32_t> choose_vector_table(const Program& program, const Bus& bus,
                                                 const std::string& wanted,
                                                 std::vector<std::string>& warnings);

}  // namespace srsim
