#include "srsim/isa/blocks/code_reader.hpp"

#include <cstring>

#include "srsim/isa/mpu/mpu.hpp"

namespace srsim {
namespace {

std::optional<std::uint16_t> fetch_halfword(const Bus& bus, std::uint32_t address) {
  const MappedMemory* memory = executable_memory(bus, address);
  if (memory == nullptr) {
    return std::nullopt;
  }
  std::uint16_t halfword = 0;
  std::memcpy(&halfword, memory->at(address), sizeof halfword);
  return halfword;
}

}  // namespace

const MappedMemory* executable_memory(const Bus& bus, std::uint32_t address) {
  const MappedMemory* memory = is_never_executable(address) ? nullptr : bus.find_memory(address);
  return memory != nullptr && memory->spec.executable ? memory : nullptr;
}

std::optional<std::uint32_t> CodeReader::encoding_at(std::uint32_t address) const {
  const auto first = fetch_halfword(bus_, address);
  if (!first || !is_wide_encoding(*first)) {
    return first;
  }
  const auto second = fetch_halfword(bus_, address + 2);
  return second ? std::optional(std::uint32_t{*first} << 16 | *second) : std::nullopt;
}

std::optional<Instruction> CodeReader::fetch(std::uint32_t address, std::uint8_t it_state) {
  const auto encoding = encoding_at(address);
  if (!encoding) {
    return std::nullopt;
  }
  Site& known = site(address);
  if (known.decoded && known.decoded->encoding != *encoding) {
    known = {};
  }
  if (!known.decoded || known.decoded->it_state != it_state) {
    known.decoded = decoder_.decode(address, *encoding, it_state);
  }
  return known.decoded;
}

}  // namespace srsim
