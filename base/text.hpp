#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace srsim {

/// These two change ASCII letters and blanks only.
std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);

/// Empty parts are kept, so "" gives one.
std::vector<std::string> split(std::string_view text, char separator);
/// The same, with each part trimmed.
std::vector<std::string> split_trimmed(std::string_view text, char separator);
/// For a list that may be empty, or end with its separator.
std::vector<std::string> split_list(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

}  // namespace srsim
