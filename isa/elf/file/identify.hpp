#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace srsim::elf {

/// What a file is, if it does not begin as a little-endian 32-bit Arm executable does; else "".
std::string objection_to_header(std::span<const std::uint8_t> file);

/// What a program was built for, if its .ARM.attributes rule out a Cortex-M; else "".
std::string objection_to_attributes(std::span<const std::uint8_t> attributes, std::uint32_t entry);

}  // namespace srsim::elf
