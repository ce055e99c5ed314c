#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace srsim::maps {

/// Throws Error, at `place`, if the file cannot be read or is longer than `limit`.
std::string read_file(const std::string& path, std::size_t limit, const std::string& place);

/// UTF-16 and UTF-32 become UTF-8, and anything else stays as it is. Throws Error at `name`.
std::string without_wide_encoding(std::string_view bytes, const std::string& name);

/// UTF-8 with plain spaces and line ends, from a file as any editor saves it.
/// Throws Error for what is not text, and for a tab as indentation.
std::string decode_text(std::string_view bytes, const std::string& name);

/// Letters, digits, `_` and `-`, so that it is safe in a trace, a header and a linker script.
bool is_plain_name(std::string_view text);

/// In quotes for a message: cut short if long, and with control characters made visible.
std::string in_quotes(std::string_view text);

}  // namespace srsim::maps
