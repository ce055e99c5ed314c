#include "srsim/cli/text/strings.hpp"

#include <algorithm>

#include "srsim/base/names.hpp"
#include "srsim/base/text.hpp"
#include "srsim/base/utf8.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {

std::vector<std::string> wrap(std::string_view text, std::size_t width) {
  std::vector<std::string> lines;
  for (const std::string& word : split(text, ' ')) {
    if (lines.empty() || text_width(lines.back()) + 1 + text_width(word) > width) {
      lines.emplace_back();
      for (std::string_view rest = word; !rest.empty();) {
        if (text_width(lines.back()) >= width) {
          lines.emplace_back();
        }
        const std::string_view character = first_character(rest).bytes;
        lines.back() += character;
        rest.remove_prefix(character.size());
      }
    } else {
      lines.back().append(" ").append(word);
    }
  }
  return lines;
}

std::string paragraph_text(std::string_view text, std::string_view lead, std::size_t indent) {
  return pad_right(lead, indent) +
         join(wrap(text, kTerminalWidth - indent), "\n" + std::string(indent, ' ')) + "\n";
}

std::size_t text_width(std::string_view text) { return count_characters(text); }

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

std::string first_few(std::vector<std::string> items, std::string_view separator,
                      std::size_t most) {
  if (const std::size_t count = items.size(); count > most) {
    items.resize(most);
    items.push_back("and " + format_count(count - most) + " more");
  }
  return join(items, separator);
}

}  // namespace srsim::cli
