#pragma once

#include <cstdint>
#include <unordered_map>
#include <vector>

#include "srsim/memmap/bus.hpp"
#include "srsim/memmap/host_pages.hpp"

namespace srsim {

struct Block;

/// Which bytes of memory have been read as code, and by which blocks. It goes by the place of the
/// bytes in the host, so that a write through an alias is seen.
class CodeMap {
 public:
  /// How many of a memory's bytes have one mark.
  static constexpr std::uint32_t kBytesPerMark = 4;

  explicit CodeMap(const Bus& bus);

  /// `block` may be null. True if that is the first code in some memory.
  bool add(std::uint32_t address, std::uint32_t size, Block* block);
  bool overlaps(std::uint32_t address, std::uint32_t size) const;
  /// Returns the blocks that hold any of these bytes, and forgets them.
  std::vector<Block*> take(std::uint32_t address, std::uint32_t size);
  /// The bytes are no longer code. Their blocks must have been taken.
  void erase(std::uint32_t address, std::uint32_t size);
  void forget_blocks() { blocks_by_page_.clear(); }

  bool has_held_code(const MappedMemory& memory) const { return marks_of(memory).used; }
  /// For generated code: a byte that is not 0 for each word with code, and a few spare bytes.
  const std::uint8_t* marks(const MappedMemory& memory) const {
    return marks_of(memory).bytes.get();
  }

 private:
  /// Each byte has a bit for each of its word's halfwords.
  struct Marks {
    HostPages bytes;
    bool used = false;
  };
  /// Halfwords `first` to `last` of a memory.
  struct Span {
    std::uint32_t first;
    std::uint32_t last;
  };

  const Marks& marks_of(const MappedMemory& memory) const {
    return *marks_by_memory_[static_cast<std::size_t>(&memory - memories_)];
  }
  template <typename Visit>
  void for_each_page(std::uint32_t address, std::uint32_t size, Visit visit) const;

  const Bus& bus_;
  const MappedMemory* memories_;
  std::unordered_map<const std::uint8_t*, Marks> marks_by_bytes_;
  std::vector<Marks*> marks_by_memory_;
  std::unordered_map<const std::uint8_t*, std::vector<std::pair<Span, Block*>>> blocks_by_page_;
};

}  // namespace srsim
