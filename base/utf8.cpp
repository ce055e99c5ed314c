#include "srsim/base/utf8.hpp"

#include <utf8.h>

namespace srsim {

bool is_utf8(std::string_view text) { return utf8::is_valid(text.begin(), text.end()); }

Character first_character(std::string_view text) {
  constexpr std::size_t kLongestSequence = 4;
  const std::string_view head = text.substr(0, kLongestSequence);
  if (utf8::find_invalid(head.begin(), head.end()) == head.begin()) {
    return {head.substr(0, 1), std::nullopt};
  }
  auto end = head.begin();
  const char32_t code_point = utf8::unchecked::next(end);
  return {{head.begin(), end}, code_point};
}

std::size_t count_characters(std::string_view text) {
  std::size_t count = 0;
  for (auto valid = text.begin();; ++count) {
    const auto invalid = utf8::find_invalid(valid, text.end());
    count += static_cast<std::size_t>(utf8::unchecked::distance(valid, invalid));
    if (invalid == text.end()) {
      return count;
    }
    valid = invalid + 1;
  }
}

}  // namespace srsim
