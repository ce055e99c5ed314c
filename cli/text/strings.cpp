#include "srsim/cli/text/strings.hpp"

#include <algorithm>

#include "srsim/plugin/text.hpp"

namespace srsim::cli {
namespace {

bool starts_character(char byte) { return (byte & 0xC0) != 0x80; }

}  // namespace

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == separator) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

std::string join(const std::vector<std::string>& parts, std::string_view separator) {
  std::string text;
  for (const std::string& part : parts) {
    text.append(&part == parts.data() ? "" : separator).append(part);
  }
  return text;
}

std::vector<std::string> wrap(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  for (const std::string& word : split(text, ' ')) {
    if (lines.empty() || text_width(lines.back()) + 1 + text_width(word) > width) {
      lines.emplace_back();
      for (const char byte : word) {
        if (starts_character(byte) && text_width(lines.back()) >= width) {
          lines.emplace_back();
        }
        lines.back() += byte;
      }
    } else {
      lines.back().append(" ").append(word);
    }
  }
  return lines;
}

std::size_t text_width(std::string_view text) {
  return static_cast<std::size_t>(std::ranges::count_if(text, starts_character));
}

std::string pad_left(std::string_view text, std::size_t width) {
  return std::string(width - std::min(width, text_width(text)), ' ').append(text);
}

std::string pad_right(std::string_view text, std::size_t width) {
  return std::string(text).append(width - std::min(width, text_width(text)), ' ');
}

std::string short_symbol(std::string_view name) {
  constexpr std::size_t kLongestKept = 32;
  constexpr std::string_view kAnonymous = "(anonymous namespace)::";
  if (name.size() <= kLongestKept) {
    return std::string(name);
  }
  std::string text;
  int depth = 0;
  for (std::string_view rest = name; !rest.empty(); rest.remove_prefix(1)) {
    if (rest.starts_with(kAnonymous)) {
      rest.remove_prefix(kAnonymous.size() - 1);
      continue;
    }
    const char letter = rest.front();
    depth -= letter == '>' || letter == ')' ? 1 : 0;
    if (depth == 0 && letter == ' ' && text.find('(') == std::string::npos &&
        !text.ends_with("operator")) {
      text.clear();
    } else if (depth == 0) {
      text += letter;
    }
    depth += letter == '<' || letter == '(' ? 1 : 0;
  }
  return depth == 0 ? text : std::string(name);  // operator< upsets the count
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  const std::string nearest = nearest_name(word, known);
  return nearest.empty() ? "" : "; did you mean '" + nearest + "'?";
}

}  // namespace srsim::cli
