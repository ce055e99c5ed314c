#pragma once

#include <string_view>

namespace srsim::maps {

/// One of the YAML files of this folder, which the build puts into the library.
struct BuiltinMap {
  std::string_view name;
  std::string_view text;
};

/// In any letter case. Null if there is none.
const BuiltinMap* find_builtin_map(std::string_view name);

}  // namespace srsim::maps
