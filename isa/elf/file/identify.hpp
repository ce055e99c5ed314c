#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>

#include "srsim/isa/elf/program.hpp"

namespace srsim::elf {

/// By its first bytes; but only its name, or an address from the user, makes a file a raw image.
/// Throws Error that says what else it is.
ImageFormat identify(std::span<const std::uint8_t> file, const std::filesystem::path& name,
                     bool has_address);

/// What an ELF file is, if it does not begin as a little-endian 32-bit Arm executable does; else
/// "".
std::string objection_to_header(std::span<const std::uint8_t> file);

}  // namespace srsim::elf
