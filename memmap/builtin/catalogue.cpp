#include "srsim/memmap/builtin/catalogue.hpp"

#include "srsim/base/names.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim {
namespace {

constexpr maps::BuiltinMap kBuiltinMaps[] = {
#include "builtin_maps.inc"
};

}  // namespace

const maps::BuiltinMap* maps::find_builtin_map(std::string_view name) {
  for (const BuiltinMap& map : kBuiltinMaps) {
    if (same_name(map.name, name)) {
      return &map;
    }
  }
  return nullptr;
}

std::vector<std::string> builtin_map_names() {
  std::vector<std::string> names;
  for (const maps::BuiltinMap& map : kBuiltinMaps) {
    names.emplace_back(map.name);
  }
  return names;
}

}  // namespace srsim
