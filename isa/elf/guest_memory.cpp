#include "srsim/isa/elf/guest_memory.hpp"

#include <algorithm>
#include <array>

namespace srsim {

std::uint32_t mapped_length(const Bus& bus, std::uint32_t address, std::uint32_t size) {
  const std::uint64_t end = std::min(std::uint64_t{address} + size, std::uint64_t{1} << 32);
  std::uint64_t reached = address;
  while (reached < end) {
    const MappedMemory* memory = bus.find_memory(static_cast<std::uint32_t>(reached));
    if (memory == nullptr) {
      break;
    }
    reached = std::uint64_t{memory->spec.base} + memory->spec.size;
  }
  return static_cast<std::uint32_t>(std::min(reached, end) - address);
}

std::optional<std::uint16_t> peek_halfword(const Bus& bus, std::uint32_t address) {
  std::array<std::uint8_t, 2> bytes{};
  if (!bus.read_memory(address, bytes)) {
    return std::nullopt;
  }
  return static_cast<std::uint16_t>(bytes[0] | bytes[1] << 8);
}

std::optional<std::uint32_t> peek_word(const Bus& bus, std::uint32_t address) {
  std::array<std::uint8_t, 4> bytes{};
  if (!bus.read_memory(address, bytes)) {
    return std::nullopt;
  }
  return little_endian_word(bytes.data());
}

}  // namespace srsim
