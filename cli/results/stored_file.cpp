#include "srsim/cli/results/stored_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/error.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/results/run_json.hpp"
#include "srsim/memmap/read/text.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kMostStoredBytes = std::size_t{1} << 30;
constexpr std::string_view kBlanks = " \t\r\n\x1A";  // the last ends a file under DOS

std::string_view without_blanks(std::string_view text) {
  text.remove_prefix(text.starts_with("\xEF\xBB\xBF") ? 3 : 0);
  text.remove_prefix(std::min(text.find_first_not_of(kBlanks), text.size()));
  return text.substr(0, text.find_last_not_of(kBlanks) + 1);
}

bool is_json(std::string_view text) {
  try {
    parse_json(text, "");
    return true;
  } catch (const Error&) {
    return false;
  }
}

bool is_json_lines(std::string_view text) {
  const std::size_t end = text.find_first_of("\r\n");
  return end != std::string_view::npos && is_json(text.substr(0, end));
}

}  // namespace

void read_stored_file(const std::string& path,
                      const std::function<void(const std::string& kind, const ParsedJson&)>& take) {
  std::string bytes = maps::read_file(path, kMostStoredBytes, path);
  if (bytes.starts_with("\177ELF")) {
    throw Error(path, "this is a program, not a stored result; make one with 'srsim run --json F'");
  }
  bytes = maps::without_wide_encoding(bytes, path);
  const std::string_view content = without_blanks(bytes);
  if (content.empty()) {
    throw Error(path, "the file is empty");
  }
  std::string_view text(bytes.data(), content.data() + content.size());
  if (!is_json_lines(content)) {
    const ParsedJson json(text, path);
    if (!json.tree().is_array() || json.tree().empty()) {
      take(stored_kind(json), json);
      return;
    }
    for (const ParsedJson& element : json.elements()) {  // as `jq --slurp` makes of JSON Lines
      take(stored_kind(element), element);
    }
    return;
  }
  const char separator = text.find('\n') != std::string_view::npos ? '\n' : '\r';
  const bool is_unfinished = text.size() == bytes.size();
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::size_t end = std::min(text.find(separator), text.size());
    const std::string_view line = without_blanks(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
    const std::string place = fmt::format("{}:{}", path, number);
    if (text.empty() && is_unfinished && !is_json(line)) {
      print_message("warning", place + ": the last line was cut short, and is left out");
    } else if (!line.empty()) {
      const ParsedJson json(line, place);
      take(stored_kind(json), json);
    }
  }
}

}  // namespace srsim::cli
