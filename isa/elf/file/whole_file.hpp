#pragma once

#include <cstdint>
#include <filesystem>
#include <vector>

namespace srsim::elf {

/// The whole of a regular file of at most kMaxElfBytes. Throws Error.
std::vector<std::uint8_t> read_whole_file(const std::filesystem::path& path);

}  // namespace srsim::elf
