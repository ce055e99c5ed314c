#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "srsim/base/text.hpp"

namespace srsim::cli {

/// Breaks at spaces, and within a word only if that is longer than `width`.
std::vector<std::string> wrap(std::string_view text, std::size_t width);

/// What we print for people is no wider, tables aside.
inline constexpr std::size_t kTerminalWidth = 100;
/// Whole lines for a terminal. The first starts with `lead`, and the others with `indent` spaces.
std::string paragraph_text(std::string_view text, std::string_view lead = {},
                           std::size_t indent = 0);

/// Terminal columns of UTF-8 text.
std::size_t text_width(std::string_view text);
std::string pad_left(std::string_view text, std::size_t width);
std::string pad_right(std::string_view text, std::size_t width);

/// A long C++ name less its return type, template arguments and parameters: "ns::f<>()".
std::string short_symbol(std::string_view name);

/// "; did you mean 'NEAREST'?", or "" if none of `known` is near.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

/// The first few, and how many more there are.
std::string first_few(std::vector<std::string> items, std::string_view separator = "; ",
                      std::size_t most = 3);

}  // namespace srsim::cli
