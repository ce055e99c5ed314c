#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "srsim/isa/count/block.hpp"

namespace srsim {

/// What regions and the profile need to know, as the engine notes it for them to read in batches.
/// Generated code writes these fields itself.
struct Journal {
  struct Note {
    Block* block;
    std::uint64_t meter_word;
    /// Plus `branch_tag` for the block's last instruction; alone for the probe at its start.
    std::uint64_t sp;
    /// LR at a probe; for an indirect branch its target, or the address of its access.
    std::uint64_t value;
  };
  static constexpr std::uint64_t kBranch = 1ULL << 34;
  static constexpr std::uint64_t kReturn = 1ULL << 35;
  /// For a return it includes the bytes that are popped.
  static constexpr std::uint64_t branch_tag(const Instruction& branch) {
    if (branch.role != Role::kReturn) {
      return kBranch;
    }
    const bool is_ldr = branch.memory.beats == 1 && branch.size == 4;
    const std::uint32_t popped = is_ldr ? branch.encoding & 0xFF : 4U * branch.memory.beats;
    return kReturn + (branch.memory.writes_back ? popped : 0);
  }
  /// When this many bytes are in use, the meter expires. One block adds at most two notes.
  static constexpr std::uint64_t kFullBytes = 1 << 13;

  void add(Block& block, Meter& meter, std::uint64_t sp, std::uint32_t value) {
    notes[used_bytes / sizeof(Note)] = {&block, *meter.word(), sp, value};
    used_bytes += sizeof(Note);
    if (used_bytes >= kFullBytes) {
      meter.expire();
    }
  }
  std::span<const Note> take() {
    return {notes.data(), std::exchange(used_bytes, 0) / sizeof(Note)};
  }

  /// Passing the same probe again with the same SP, and no other between, is not noted if the
  /// block's `idle_repeat` has its address. That keeps a loop at a marker quick.
  static constexpr std::uint64_t probe_key(std::uint32_t address, std::uint32_t sp) {
    return std::uint64_t{address} << 32 | sp;
  }
  std::uint64_t& known_return(std::uint32_t lr) {
    return known_returns[lr / 2 % known_returns.size()];
  }

  std::uint64_t used_bytes = 0;
  std::uint64_t last_probe = Block::kNoRepeat;
  /// Values of LR whose addresses are probes already.
  std::array<std::uint64_t, 256> known_returns{};
  std::array<Note, kFullBytes / sizeof(Note) + 2> notes{};
};

}  // namespace srsim
