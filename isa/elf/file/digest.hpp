#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace srsim::elf {

/// In hexadecimal.
std::string sha256_of(std::span<const std::uint8_t> bytes);

}  // namespace srsim::elf
