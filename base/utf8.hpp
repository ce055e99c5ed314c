#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace srsim {

bool is_utf8(std::string_view text);

/// A well-formed UTF-8 sequence, or else one byte with no code point.
struct Character {
  std::string_view bytes;
  std::optional<char32_t> code_point;
};

/// `text` must not be empty.
Character first_character(std::string_view text);
std::size_t count_characters(std::string_view text);

}  // namespace srsim
