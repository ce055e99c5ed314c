#include "srsim/cli/map/exports.hpp"
#include "srsim/cli/text/escape.hpp"

namespace srsim::cli {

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
