#pragma once

#include <string>
#include <vector>

#include "srsim/memmap/read/tree.hpp"

namespace srsim::maps {

const std::vector<std::string>& cpu_keys();
const std::vector<std::string>& memory_keys();

/// Parses one file and checks its keys. In the result `cpu`, `memory` and `devices` are always
/// there, and every list of named entries has become a table by name, so that layers can be merged.
YamlNode read_document(std::string_view bytes, const std::shared_ptr<const Source>& source);

/// Throws Error unless the entry's key is fit to be a name.
void check_name(const YamlNode& entry);

}  // namespace srsim::maps
