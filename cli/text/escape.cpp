#include "srsim/cli/text/escape.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "srsim/base/text.hpp"
#include "srsim/base/utf8.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

/// C0, DEL and C1.
bool is_control(char32_t code_point) {
  return code_point < 0x20 || (code_point >= 0x7F && code_point < 0xA0);
}

std::string spell_out(std::string_view text, bool controls_too) {
  std::string result;
  while (!text.empty()) {
    const auto [bytes, code_point] = first_character(text);
    if (!code_point || (controls_too && is_control(*code_point))) {
      for (const char byte : bytes) {
        result += fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
      }
    } else {
      result += bytes;
    }
    text.remove_prefix(bytes.size());
  }
  return result;
}

/// Wraps `text` in `quote`, with `escaped` in place of each quote within.
std::string enclose(std::string_view text, char quote, std::string_view escaped) {
  return quote + join(split(text, quote), escaped) + quote;
}

}  // namespace

std::string valid_utf8(std::string_view text) {
  return is_utf8(text) ? std::string(text) : spell_out(text, false);
}

std::string printable(std::string_view text) { return spell_out(text, true); }

std::string printable_lines(std::string_view text) {
  std::vector<std::string> lines = split(text, '\n');
  std::ranges::transform(lines, lines.begin(), printable);
  return join(lines, "\n");
}

std::string printable_paragraph(const std::vector<std::string>& lines) {
  std::string text = lines.empty() ? "" : "\n";
  for (const std::string& line : lines) {
    text += printable(line) + "\n";
  }
  return text;
}

std::string escape_html(std::string_view text) {
  std::string result;
  for (const char letter : printable(text)) {
    switch (letter) {
      case '&':
        result += "&amp;";
        break;
      case '<':
        result += "&lt;";
        break;
      case '>':
        result += "&gt;";
        break;
      case '"':
        result += "&quot;";
        break;
      case '\'':
        result += "&#39;";
        break;
      default:
        result += letter;
    }
  }
  return result;
}

std::string json_string(std::string_view text) {
  std::string result = "\"";
  for (const char letter : valid_utf8(text)) {
    if (letter == '"' || letter == '\\') {
      result += {'\\', letter};
    } else if (letter == '\n') {
      result += "\\n";
    } else if (static_cast<unsigned char>(letter) < 0x20) {
      result += fmt::format("\\u{:04x}", static_cast<int>(letter));
    } else {
      result += letter;
    }
  }
  return result + '"';
}

std::string csv_field(std::string_view text) {
  std::string field = printable(text);
  const std::size_t first = field.find_first_not_of(' ');
  if (first != std::string::npos &&
      std::string_view("=+-@").find(field[first]) != std::string::npos &&
      !std::isfinite(parse_real(field).value_or(NAN))) {
    field.insert(0, 1, '\'');
  }
  // Some spreadsheets split at semicolons.
  return field.find_first_of(",;\"") == std::string::npos ? field : enclose(field, '"', "\"\"");
}

std::string csv_line(const std::vector<std::string>& fields) {
  std::vector<std::string> escaped(fields.size());
  std::ranges::transform(fields, escaped.begin(), csv_field);
  return join(escaped, ",") + "\n";
}

std::string c_identifier(std::string_view name) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  std::string identifier = name.empty() || is_digit(name[0]) ? "_" : "";
  for (const char c : name) {
    identifier += is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ? c : '_';
  }
  return identifier;
}

std::string shell_words(const std::vector<std::string>& words) {
  const auto is_plain = [](char letter) {
    return std::isalnum(static_cast<unsigned char>(letter)) != 0 ||
           std::string_view("%+,-./:=@_").find(letter) != std::string_view::npos;
  };
  std::vector<std::string> quoted(words.size());
  std::ranges::transform(words, quoted.begin(), [&](const std::string& word) {
    return !word.empty() && std::ranges::all_of(word, is_plain)
               ? word
               : enclose(printable(word), '\'', "'\\''");
  });
  return join(quoted, " ");
}

}  // namespace srsim::cli
