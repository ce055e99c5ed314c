#pragma once

#include <bitset>
#include <cstddef>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "srsim/isa/count/block.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// The architecture never executes from its peripheral, device and system ranges.
constexpr bool is_never_executable(std::uint32_t address) {
  return (address >= 0x40000000 && address < 0x60000000) || address >= 0xA0000000;
}

/// The memory at `address` if its instructions may be fetched, or null.
const MappedMemory* executable_memory(const Bus& bus, std::uint32_t address);

inline std::uint8_t* host_address(const MappedMemory& memory, std::uint32_t address) {
  return memory.bytes + (address - memory.spec.base);
}

/// Which bytes of memory have been read as code, and by which blocks. It goes by the place of the
/// bytes in the host, so that a write through an alias is seen.
class CodeMap {
 public:
  explicit CodeMap(const Bus& bus) : bus_(bus) {}

  /// `block` may be null.
  void add(std::uint32_t address, std::uint32_t size, Block* block);
  bool overlaps(std::uint32_t address, std::uint32_t size) const;
  /// Returns the blocks that hold any of these bytes, and forgets them.
  std::vector<Block*> take(std::uint32_t address, std::uint32_t size);
  /// The bytes are no longer code. Their blocks must have been taken.
  void erase(std::uint32_t address, std::uint32_t size);
  void clear() { pages_.clear(); }

  bool page_has_code(const MappedMemory& memory, std::uint32_t address) const {
    return pages_.contains(host_address(memory, address & ~(kPageSize - 1)));
  }
  std::size_t page_count() const { return pages_.size(); }

 private:
  /// Halfwords `first` to `last` of a page.
  struct Span {
    std::uint32_t first;
    std::uint32_t last;
  };
  struct Page {
    std::bitset<kPageSize / 2> is_code;
    std::vector<std::pair<Span, Block*>> blocks;
  };

  template <typename Visit>
  void for_each_page(std::uint32_t address, std::uint32_t size, Visit visit) const;

  const Bus& bus_;
  std::unordered_map<const std::uint8_t*, Page> pages_;
};

}  // namespace srsim
