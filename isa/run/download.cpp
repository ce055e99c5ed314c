#include "srsim/isa/run/download.hpp"

#include <algorithm>
#include <utility>

namespace srsim {

void Download::note(const MemorySpec& memory, std::uint32_t address,
                    std::span<const std::uint8_t> bytes) {
  recent_has_code_ = recent_has_code_ || !memory.writable || program_.holds_code(address);
  for (const std::uint8_t byte : bytes) {
    recent_[address++] = byte;
  }
}

void Download::settle() {
  if (std::exchange(recent_has_code_, false)) {
    for (const auto& [address, byte] : recent_) {
      if (is_in_file(address, byte)) {
        changes_.erase(address);
      } else {
        changes_[address] = byte;
      }
    }
  }
  recent_.clear();
}

void Download::write_to(Bus& bus) const {
  for (const auto& [address, byte] : changes_) {
    bus.write_memory(address, {&byte, 1});
  }
}

bool Download::is_in_file(std::uint32_t address, std::uint8_t byte) const {
  return std::ranges::any_of(program_.segments(), [&](const Segment& segment) {
    const std::uint32_t offset = address - segment.load_address;
    return offset < segment.bytes.size() && segment.bytes[offset] == byte;
  });
}

}  // namespace srsim
