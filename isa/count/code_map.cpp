#include "srsim/isa/count/code_map.hpp"

#include <algorithm>

namespace srsim {

const MappedMemory* executable_memory(const Bus& bus, std::uint32_t address) {
  const MappedMemory* memory = is_never_executable(address) ? nullptr : bus.find_memory(address);
  return memory != nullptr && memory->spec.executable ? memory : nullptr;
}

template <typename Visit>
void CodeMap::for_each_page(std::uint32_t address, std::uint32_t size, Visit visit) const {
  while (size != 0) {
    const std::uint32_t offset = address % kPageSize;
    const std::uint32_t length = std::min(size, kPageSize - offset);
    if (const MappedMemory* memory = bus_.find_memory(address)) {
      visit(host_address(*memory, address - offset), Span{offset / 2, (offset + length - 1) / 2});
    }
    address += length;
    size -= length;
  }
}

void CodeMap::add(std::uint32_t address, std::uint32_t size, Block* block) {
  for_each_page(address, size, [&](const std::uint8_t* place, Span span) {
    Page& page = pages_[place];
    for (std::uint32_t i = span.first; i <= span.last; ++i) {
      page.is_code[i] = true;
    }
    if (block != nullptr) {
      page.blocks.emplace_back(span, block);
    }
  });
}

bool CodeMap::overlaps(std::uint32_t address, std::uint32_t size) const {
  bool found = false;
  for_each_page(address, size, [&](const std::uint8_t* place, Span span) {
    const auto page = pages_.find(place);
    for (std::uint32_t i = span.first; page != pages_.end() && i <= span.last; ++i) {
      found = found || page->second.is_code[i];
    }
  });
  return found;
}

std::vector<Block*> CodeMap::take(std::uint32_t address, std::uint32_t size) {
  std::vector<Block*> taken;
  for_each_page(address, size, [&](const std::uint8_t* place, Span span) {
    if (const auto page = pages_.find(place); page != pages_.end()) {
      std::erase_if(page->second.blocks, [&](const auto& held) {
        const bool hit = held.first.first <= span.last && span.first <= held.first.last;
        if (hit) {
          taken.push_back(held.second);
        }
        return hit;
      });
    }
  });
  return taken;
}

void CodeMap::erase(std::uint32_t address, std::uint32_t size) {
  for_each_page(address, size, [&](const std::uint8_t* place, Span span) {
    const auto page = pages_.find(place);
    for (std::uint32_t i = span.first; page != pages_.end() && i <= span.last; ++i) {
      page->second.is_code[i] = false;
    }
  });
}

}  // namespace srsim
