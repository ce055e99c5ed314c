#pragma once

#include <string>
#include <string_view>

#include "srsim/memmap/map.hpp"

// A map in each of the forms that `srsim map` writes. They throw Error for a map that the form
// cannot express.

namespace srsim::cli {

/// For people: everything in the map, by address.
std::string map_overview(const Map& map);
std::string map_registers(const Map& map);

/// One map that extends nothing, and loads as the same machine.
std::string map_yaml(const Map& map);
std::string map_svd(const Map& map);
std::string map_header(const Map& map);
/// Only the macros by which srsim/rounder.h finds the unit.
std::string map_driver_header(const Map& map);
std::string map_linker_script(const Map& map);
/// Only the regions, and the two aliases CODE and DATA.
std::string map_linker_memory(const Map& map);

/// One line within `/* */`, whatever the text holds.
std::string c_comment(std::string_view text);
/// The comment that heads a generated header or script.
std::string export_banner(const Map& map);

}  // namespace srsim::cli
