#include "srsim/isa/rtt/search.hpp"

#include <algorithm>

namespace srsim::rtt {
namespace {

/// A HEX or binary file does not say where its variables are, and linkers put them first.
constexpr std::uint32_t kSearchedOfEachMemory = 256 << 10;

constexpr std::uint64_t kShortestPause = 128;
constexpr std::uint64_t kLooksWhileTheCountDoubles = 512;

std::string_view as_text(const std::uint8_t* bytes, std::size_t size) {
  return {reinterpret_cast<const char*>(bytes), size};
}

}  // namespace

bool may_use_rtt(const Program& program) {
  return std::ranges::any_of(program.segments(), [](const Segment& segment) {
    const std::string_view image = as_text(segment.bytes.data(), segment.bytes.size());
    return image.find("SEGG") != std::string_view::npos ||
           image.find("GGES") != std::string_view::npos;
  });
}

Search::Search(const Program& program, const Bus& bus) : program_(program), bus_(bus) {
  for (const MappedMemory& memory : bus.memories()) {
    if (memory.spec.writable && memory.spec.alias_of.empty()) {
      add_area(memory.spec.base, kSearchedOfEachMemory);
    }
  }
  for (const Segment& segment : program.segments()) {
    if (segment.writable) {
      add_area(segment.run_address, segment.memory_size);
    }
  }
}

void Search::add_area(std::uint32_t address, std::uint32_t size) {
  if (const MappedMemory* memory = bus_.find_memory(address)) {
    size = std::min(size, memory->spec.size - (address - memory->spec.base));
    areas_.push_back({address, as_text(memory->at(address), size)});
    bytes_ += size;
  }
}

bool Search::is_in_image(std::uint32_t address) const {
  return std::ranges::any_of(program_.segments(), [&](const Segment& segment) {
    return address - segment.load_address < segment.bytes.size() &&
           (!segment.writable || segment.load_address != segment.run_address);
  });
}

std::optional<ControlBlock> Search::find() const {
  for (const Area& area : areas_) {
    for (std::size_t at = area.bytes.find(kIdentifier); at != std::string_view::npos;
         at = area.bytes.find(kIdentifier, at + 1)) {
      const auto block = ControlBlock::at(bus_, area.address + static_cast<std::uint32_t>(at));
      if (block && block->up_count != 0 && block->up(bus_, 0).is_sound(bus_) &&
          !is_in_image(block->address)) {
        return block;
      }
    }
  }
  return std::nullopt;
}

std::uint64_t Search::pause_after(std::uint64_t instructions) const {
  return std::max(kShortestPause, std::min(instructions / kLooksWhileTheCountDoubles, bytes_));
}

}  // namespace srsim::rtt
