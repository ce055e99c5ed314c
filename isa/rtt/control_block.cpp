#include "srsim/isa/rtt/control_block.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim::rtt {
namespace {

// Places in a control block.
constexpr std::uint32_t kUpCount = 16;
constexpr std::uint32_t kDownCount = 20;
// Places in a ring, after the pointer to its name.
constexpr std::uint32_t kBuffer = 4;
constexpr std::uint32_t kSize = 8;
constexpr std::uint32_t kWriteOffset = 12;
constexpr std::uint32_t kReadOffset = 16;
constexpr std::uint32_t kFlags = 20;

/// A larger count is taken for memory that holds something else.
constexpr std::uint32_t kMostChannels = 255;

void poke_word(Bus& bus, std::uint32_t address, std::uint32_t value) {
  std::array<std::uint8_t, 4> bytes{};
  store_little_endian_word(bytes.data(), value);
  bus.write_memory(address, bytes);
}

}  // namespace

Ring Ring::at(const Bus& bus, std::uint32_t address) {
  std::array<std::uint8_t, kBytes> bytes{};
  bus.read_memory(address, bytes);
  const auto word = [&](std::uint32_t place) { return little_endian_word(&bytes[place]); };
  return {address, word(kBuffer), word(kSize), word(kWriteOffset), word(kReadOffset), word(kFlags)};
}

bool Ring::is_sound(const Bus& bus) const {
  return write_offset < size && read_offset < size && mapped_length(bus, buffer, size) == size;
}

std::string Ring::contents(const Bus& bus) const {
  std::string text(distance(read_offset, write_offset), '\0');
  const std::span bytes(reinterpret_cast<std::uint8_t*>(text.data()), text.size());
  const std::size_t before_end = std::min<std::size_t>(bytes.size(), size - read_offset);
  bus.read_memory(buffer + read_offset, bytes.first(before_end));
  bus.read_memory(buffer, bytes.subspan(before_end));
  return text;
}

void Ring::fill(Bus& bus, std::string_view text) {
  const std::span bytes(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
  const std::size_t before_end = std::min<std::size_t>(bytes.size(), size - read_offset);
  bus.write_memory(buffer + read_offset, bytes.first(before_end));
  bus.write_memory(buffer, bytes.subspan(before_end));
  set_write_offset(bus, static_cast<std::uint32_t>((read_offset + bytes.size()) % size));
}

void Ring::set_write_offset(Bus& bus, std::uint32_t offset) {
  if (std::exchange(write_offset, offset) != offset) {
    poke_word(bus, address + kWriteOffset, offset);
  }
}

void Ring::set_read_offset(Bus& bus, std::uint32_t offset) {
  if (std::exchange(read_offset, offset) != offset) {
    poke_word(bus, address + kReadOffset, offset);
  }
}

std::optional<ControlBlock> ControlBlock::at(const Bus& bus, std::uint32_t address) {
  std::array<std::uint8_t, kHeaderBytes> header{};
  if (!bus.read_memory(address, header) ||
      !std::equal(kIdentifier.begin(), kIdentifier.end(), header.begin())) {
    return std::nullopt;
  }
  const ControlBlock block{address, little_endian_word(&header[kUpCount]),
                           little_endian_word(&header[kDownCount])};
  if (block.up_count > kMostChannels || block.down_count > kMostChannels ||
      mapped_length(bus, address, block.size()) != block.size()) {
    return std::nullopt;
  }
  return block;
}

}  // namespace srsim::rtt
