#pragma once

#include "srsim/cli/json/parsed_json.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim::cli {

/// The resolved map, as a result records it.
Json to_json(const Map& map);
std::string map_document(const Map& map);
/// Enough to describe and compare the map. It is not checked, and cannot be run.
Map read_map(const ParsedJson& json);

}  // namespace srsim::cli
