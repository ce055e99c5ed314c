#pragma once

#include <string>
#include <string_view>

namespace srsim::cli {

/// Writes to standard output at once. Throws Error for a closed pipe or a full disk.
void print(std::string_view text);
/// Writes to standard error at once. There is nowhere to report a failure of that.
void print_error(std::string_view text);
/// "srsim: KIND: TEXT" on standard error, with control characters but newlines made visible.
void print_message(std::string_view kind, std::string_view text);

/// Writes all of `text`. Throws Error that names `name` and the cause.
void write_all(int descriptor, std::string_view text, std::string_view name);
/// An errno value in plain words.
std::string describe_errno(int number);

/// True if `path` is the very file that `descriptor` has open.
bool is_open_as(const std::string& path, int descriptor);
/// Keeps a file from taking the place of a standard stream that the caller closed.
void reserve_standard_descriptors();

}  // namespace srsim::cli
