#pragma once

#include <string>
#include <string_view>
#include <vector>

// Matching names as people type them.

namespace srsim {

/// The form in which names are compared: lower case, with `_` for `-`.
std::string folded(std::string_view name);

/// Equal but for letter case, and for '-' against '_'.
bool same_name(std::string_view left, std::string_view right);

/// The known name that `name` is most likely a slip for, or "" if none is close.
std::string nearest_name(std::string_view name, const std::vector<std::string>& known);

/// "unknown option 'latancy'; did you mean 'latency'?", where `kind` is "option". If no known name
/// is close, it lists them.
std::string unknown_name_message(std::string_view kind, std::string_view name,
                                 const std::vector<std::string>& known);

}  // namespace srsim
