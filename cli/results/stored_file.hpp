#pragma once

#include <functional>
#include <string>

#include "srsim/cli/json/parsed_json.hpp"

namespace srsim::cli {

/// Hands over each object of a JSON or JSON Lines file that srsim wrote, with its kind. The file
/// may have been saved again as UTF-16, or with a byte-order mark or CRLF. A last line that was cut
/// short is left out with a warning. Throws Error for anything else that is wrong.
void read_stored_file(const std::string& path,
                      const std::function<void(const std::string& kind, const ParsedJson&)>& take);

}  // namespace srsim::cli
