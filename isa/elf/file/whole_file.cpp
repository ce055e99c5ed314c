#include "srsim/isa/elf/file/whole_file.hpp"

#include <fmt/core.h>

#include <fcntl.h>
#include <cerrno>
#include <system_error>

#include "srsim/base/descriptor.hpp"
#include "srsim/base/error.hpp"
#include "srsim/isa/elf/program.hpp"

namespace srsim::elf {

std::vector<std::uint8_t> read_whole_file(const std::filesystem::path& path) {
  std::error_code error;
  const std::filesystem::file_status status = std::filesystem::status(path, error);
  if (error) {
    throw Error(path, "cannot open the file: " + error.message());
  }
  if (!is_regular_file(status)) {
    throw Error(path, is_directory(status) ? "this is a directory, not a file"
                                           : "this is a pipe or a device, not a file");
  }
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (!error && size > kMaxElfBytes) {
    throw Error(path, fmt::format("the file is too large: {} bytes, and the limit is {} MiB", size,
                                  kMaxElfBytes >> 20));
  }
  std::vector<std::uint8_t> bytes(error ? 0 : size);
  const Descriptor file = Descriptor::open(path.c_str(), O_RDONLY);
  const std::optional<std::size_t> count =
      file ? file.read(bytes.data(), bytes.size()) : std::nullopt;
  if (!count) {
    throw Error(path, "cannot read the file: " + std::generic_category().message(errno));
  }
  bytes.resize(*count);
  return bytes;
}

}  // namespace srsim::elf
