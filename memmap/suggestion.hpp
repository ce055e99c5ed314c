#pragma once

#include <cstdint>
#include <string>

#include "srsim/memmap/map.hpp"

namespace srsim {

/// Advice for an access to an unmapped address: a sentence, and then indented lines of YAML that
/// map it and overlap nothing. No final newline. "" if no map could help, or it is mapped.
std::string suggest_mapping(const Map& map, std::uint32_t address);

}  // namespace srsim
