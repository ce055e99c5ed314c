#pragma once

#include "srsim/cli/results/json.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim::cli {

/// The resolved map, as a result records it.
Json to_json(const Map& map);
/// Enough to describe and compare the map. It is not checked, and cannot be run.
Map read_map(const Json& json);

}  // namespace srsim::cli
