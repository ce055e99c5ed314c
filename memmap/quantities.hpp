#pragma once

#include <cstdint>
#include <string>

#include "srsim/memmap/core_ranges.hpp"

/// Numbers as a map spells them: each of these texts reads back as exactly the same value.
namespace srsim::maps {

/// "0x20000000"
std::string address_text(std::uint64_t address);
/// "128 KiB", or "256 B"
std::string size_text(std::uint64_t bytes);
/// "150 MHz"
std::string frequency_text(std::uint64_t hertz);
/// "0x20000000..0x2001FFFF"
std::string range_text(const AddressRange& range);

}  // namespace srsim::maps
