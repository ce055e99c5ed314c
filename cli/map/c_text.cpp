#include "srsim/cli/map/exports.hpp"
#include "srsim/cli/text/escape.hpp"

namespace srsim::cli {

std::string c_identifier(std::string_view name) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  std::string identifier = name.empty() || is_digit(name[0]) ? "_" : "";
  for (const char c : name) {
    identifier += is_digit(c) || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ? c : '_';
  }
  return identifier;
}

std::string c_comment(std::string_view text) {
  std::string comment = "/* ";
  for (const char c : printable(text)) {
    const char before = comment.back();
    // Neither end of a comment, and no trigraph.
    if ((before == '*' && c == '/') || (before == '/' && c == '*') || (before == '?' && c == '?')) {
      comment += ' ';
    }
    comment += c;
  }
  return comment + " */";
}

std::string export_banner(const Map& map) {
  return c_comment("Written by 'srsim map' from " +
                   std::filesystem::path(map.name).filename().string() +
                   ". Change the map, not this file.") +
         "\n";
}

}  // namespace srsim::cli
