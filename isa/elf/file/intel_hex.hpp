#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/isa/elf/program.hpp"

// Intel's "Hexadecimal Object File Format Specification", revision A.
namespace srsim::elf {

struct HexImage {
  /// By address, with a gap between any two.
  std::vector<Segment> segments;
  std::optional<std::uint32_t> start_address;
};

/// True if a record comes first, after any blank lines and comments.
bool starts_as_intel_hex(std::string_view bytes);

/// Throws Error with `name`, the line and the cause.
HexImage read_intel_hex(std::string_view bytes, const std::string& name);

}  // namespace srsim::elf
