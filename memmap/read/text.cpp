#include "srsim/memmap/read/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <fcntl.h>
#include <sys/stat.h>
#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>
#include <optional>
#include <system_error>
#include <utility>

#include "srsim/base/descriptor.hpp"
#include "srsim/base/error.hpp"
#include "srsim/base/names.hpp"
#include "srsim/base/utf8.hpp"
#include "srsim/memmap/limits.hpp"
#include "srsim/memmap/quantities.hpp"

namespace srsim::maps {
namespace {

using namespace std::string_view_literals;

/// By the byte-order mark or, as YAML has it, by the zeros around the first character.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.size() < 4) {
    return nullptr;
  }
  if (bytes.starts_with("\0\0"sv)) {
    return "UTF-32BE";
  }
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.substr(1, 3) == "\0\0\0"sv) {
    return "UTF-32LE";
  }
  if (bytes.starts_with("\xFE\xFF") || bytes[0] == 0) {
    return "UTF-16BE";
  }
  return bytes.starts_with("\xFF\xFE") || bytes[1] == 0 ? "UTF-16LE" : nullptr;
}

std::optional<std::string> to_utf8(std::string input, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (opened == reinterpret_cast<iconv_t>(-1)) {
    return std::nullopt;
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string output(4 * input.size(), '\0');
  char* in = input.data();
  char* out = output.data();
  std::size_t in_left = input.size();
  std::size_t out_left = output.size();
  if (iconv(opened, &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1)) {
    return std::nullopt;
  }
  output.resize(output.size() - out_left);
  return output;
}

std::string normalised(std::string_view text) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 7> kReplacements = {{
      {"\r\r\n", "\n"},
      {"\r\n", "\n"},
      {"\r", "\n"},
      {"\u00A0", " "},  // the no-break spaces of text that was pasted from a page
      {"\u202F", " "},
      {"\u200B", ""},
      {"\uFEFF", ""},
  }};
  std::string result;
  while (!text.empty()) {
    std::pair<std::string_view, std::string_view> step = {text.substr(0, 1), text.substr(0, 1)};
    if (text[0] == '\r' || static_cast<unsigned char>(text[0]) >= 0x80) {
      for (const auto& replacement : kReplacements) {
        if (text.starts_with(replacement.first)) {
          step = replacement;
          break;
        }
      }
    }
    result += step.second;
    text.remove_prefix(step.first.size());
  }
  if (result.ends_with('\x1A')) {  // the end-of-file mark of DOS
    result.pop_back();
  }
  return result;
}

bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7F; }

/// Returns the text without white space on otherwise empty lines or before comments, where the
/// YAML parser would stumble over a tab that does no harm.
std::string checked_lines(std::string_view text, const std::string& name) {
  std::string result;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    for (const char c : line) {
      if (is_control(c) && c != '\t') {
        throw Error(fmt::format("{}:{}", name, number),
                    fmt::format("the byte 0x{:02X} is not text; a map is a YAML file", c));
      }
    }
    const std::size_t indent = std::min(line.find_first_not_of(" \t"), line.size());
    if (line.substr(0, indent).find('\t') != std::string_view::npos) {
      if (indent < line.size() && line[indent] != '#') {
        throw Error(fmt::format("{}:{}", name, number),
                    "a tab is used as indentation, and its width is ambiguous; use spaces");
      }
      line.remove_prefix(indent);
    }
    result.append(line.substr(0, line.find_last_not_of(" \t") + 1)).push_back('\n');
  }
  return result;
}

}  // namespace

std::string read_file(const std::string& path, std::size_t limit, const std::string& place) {
  const std::string subject = place == path ? "the file" : in_quotes(path);
  const auto failure = [&] {
    return Error(
        place, fmt::format("cannot read {}: {}", subject, std::generic_category().message(errno)));
  };
  const Descriptor file = Descriptor::open(path.c_str(), O_RDONLY);
  if (!file) {
    throw failure();
  }
  const auto too_large = [&] {
    return Error(place,
                 fmt::format("{} is larger than the limit of {}", subject, size_text(limit)));
  };
  // Only a pipe has to be read before its size is known.
  struct stat status {};
  if (fstat(file.get(), &status) == 0 && S_ISREG(status.st_mode) &&
      std::cmp_greater(status.st_size, limit)) {
    throw too_large();
  }
  std::string bytes;
  std::array<char, 1 << 14> chunk{};
  for (std::optional<std::size_t> count = chunk.size(); count == chunk.size();) {
    count = file.read(chunk.data(), chunk.size());
    if (!count) {
      throw failure();
    }
    bytes.append(chunk.data(), *count);
    if (bytes.size() > limit) {
      throw too_large();
    }
  }
  return bytes;
}

std::string without_wide_encoding(std::string_view bytes, const std::string& name) {
  const char* const encoding = wide_encoding(bytes);
  if (encoding == nullptr) {
    return std::string(bytes);
  }
  std::optional<std::string> text = to_utf8(std::string(bytes), encoding);
  if (!text) {
    throw Error(name,
                fmt::format("this is not text, or is {} that is damaged or cut short", encoding));
  }
  return std::move(*text);
}

std::string decode_text(std::string_view bytes, const std::string& name) {
  if (bytes.starts_with("\177ELF")) {
    throw Error(name, "this is an ELF program, not a map; a map is a YAML file");
  }
  if (bytes.size() > map_limits::kFileBytes) {
    throw Error(name, "the file is larger than the limit of " + size_text(map_limits::kFileBytes));
  }
  return checked_lines(normalised(without_wide_encoding(bytes, name)), name);
}

bool is_plain_name(std::string_view text) {
  return !text.empty() && text.size() <= map_limits::kNameLength && text[0] != '-' &&
         (text[0] < '0' || text[0] > '9') &&
         folded(text).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") ==
             std::string::npos;
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostShown = 200;
  std::size_t shown = 0;
  while (shown < std::min(text.size(), kMostShown)) {
    shown += first_character(text.substr(shown)).bytes.size();
  }
  std::string result = "'";
  for (const char c : text.substr(0, shown)) {
    result += is_control(c) ? fmt::format("\\x{:02X}", c) : std::string(1, c);
  }
  return result + (shown < text.size() ? "...'" : "'");
}

}  // namespace srsim::maps
