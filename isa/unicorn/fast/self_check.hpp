#pragma once

#include <cstdint>
#include <span>

namespace srsim {

/// A loop with each kind of guard, fork and exit that needs no core.
std::span<const std::uint16_t> self_check_program();

/// Runs the program on the fast engine, cold and hot. Throws Error unless it computes what
/// `self_check_program` should, in as many instructions.
void self_check(std::span<const std::uint16_t> program);

}  // namespace srsim
