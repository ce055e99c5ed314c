#pragma once

#include <cstdint>
#include <string>

#include "srsim/plugin/rounder/datapath.hpp"

// The rounding unit's words in a text trace.

namespace srsim::rounder {

struct Operation {
  Slot slot;
  unsigned n = 0;
  std::uint64_t argument = 0;
  std::uint32_t random = 0;
  Rounding rounding;
};

std::string explain_operation(const Operation& operation);
std::string explain_result(Slot slot, std::int64_t latched, std::uint32_t stall);

}  // namespace srsim::rounder
