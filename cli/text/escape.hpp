#pragma once

#include <string>
#include <string_view>
#include <vector>

// Users' text must stay text wherever it is written. Each of these gives valid UTF-8: a byte that
// is not is spelt out as \xNN, so that two different names stay different.

namespace srsim::cli {

std::string valid_utf8(std::string_view text);
/// One line that is safe on a terminal: control characters are spelt out too.
std::string printable(std::string_view text);
/// The same, but with its newlines kept.
std::string printable_lines(std::string_view text);
/// Each on a line of its own, after an empty line. "" if there are none.
std::string printable_paragraph(const std::vector<std::string>& lines);
/// For element content and quoted attributes, in HTML, SVG and XML.
std::string escape_html(std::string_view text);
/// With its quotes.
std::string json_string(std::string_view text);
/// Quoted if need be. Text that a spreadsheet would take for a formula gets a leading apostrophe;
/// a number such as -1.5 does not.
std::string csv_field(std::string_view text);
/// Fields to a line, with its newline.
std::string csv_line(const std::vector<std::string>& fields);
/// With `_` for each character that C does not allow in a name.
std::string c_identifier(std::string_view name);
/// Words as they would be typed into a POSIX shell.
std::string shell_words(const std::vector<std::string>& words);

}  // namespace srsim::cli
