#include "srsim/isa/elf/file/digest.hpp"

#include <fmt/core.h>
#include <nettle/sha2.h>

#include <array>

namespace srsim::elf {

std::string sha256_of(std::span<const std::uint8_t> bytes) {
  sha256_ctx context{};
  std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
  sha256_init(&context);
  sha256_update(&context, bytes.size(), bytes.data());
  sha256_digest(&context, digest.size(), digest.data());
  std::string text;
  for (const std::uint8_t byte : digest) {
    text += fmt::format("{:02x}", byte);
  }
  return text;
}

}  // namespace srsim::elf
