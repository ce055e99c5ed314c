#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <forward_list>
#include <unordered_map>
#include <vector>

#include "srsim/isa/blocks/block_store.hpp"
#include "srsim/isa/unicorn/fast/survey.hpp"

namespace srsim {

/// How generated code goes on after one of a block's exits.
struct Link {
  enum class Kind : std::uint32_t {
    kDirect,           // to the exit's next address
    kIndirect,         // to the PC
    kExceptionReturn,  // to the PC, which may hold EXC_RETURN
  };

  /// The next translation, or else Unicorn's way out of generated code.
  const void* host_code;
  Exit* exit;
  /// The exit's, as the meter counts it.
  std::uint32_t cost;
  Kind kind;
};

/// A block as host code, for one mode of the processor.
struct Translation {
  Block* block;
  /// Unicorn's, for that mode.
  std::uint32_t flags;
  /// What Unicorn knows it by: no other translation has had this number.
  std::uint32_t serial;
  /// Null until Unicorn has made it.
  const void* host_code = nullptr;
  /// Those that lead here.
  std::vector<Link*> links{};
};

/// Finds the translation for a state of the processor, and keeps the links between translations.
/// Unicorn is never told that one is stale: it is only never asked for it again.
class Translations {
 public:
  /// Where an indirect branch has led before. Generated code searches these itself.
  struct KnownJump {
    /// The PC with its Thumb bit, and the context above it.
    std::uint64_t key = ~0ULL;
    const void* host_code = nullptr;
  };
  /// An interrupt may come at any instruction, and each of those then starts translations.
  static constexpr std::uint32_t kKnownJumps = 16384;

  explicit Translations(BlockStore& blocks) : blocks_(blocks) {}

  /// One number for all but the PC that a translation depends on.
  std::uint32_t context(std::uint32_t flags, std::uint32_t pipeline_state, Attention attention);
  /// A known jump is at the sum of this and the halfword's number, modulo kKnownJumps.
  static std::uint32_t spread(std::uint32_t context) { return context * 0x9E3779B1 >> 16; }
  const KnownJump* known_jumps() const { return known_jumps_.data(); }

  /// Null if no instruction can be fetched there.
  Translation* find(std::uint32_t pc, std::uint32_t flags, std::uint32_t pipeline_state,
                    Attention attention);
  /// Links for these exits, side by side, which lead nowhere yet.
  Link* add_links(std::span<Exit* const> exits, Link::Kind kind);
  static void connect(Link& link, Translation& next);
  /// Cuts all ways into the block's translations.
  void forget(const Block& block);

  /// Leaves generated code, for Unicorn's look-up.
  const void* way_out = nullptr;

 private:
  static std::size_t slot_of(std::uint32_t pc, std::uint32_t context) {
    return (pc / 2 + spread(context)) % kKnownJumps;
  }
  Translation& translation_of(Block& block, std::uint32_t flags);

  BlockStore& blocks_;
  const qemu::Layout& layout_ = qemu::known_layout();
  std::unordered_map<const Block*, std::forward_list<Translation>> by_block_;
  std::uint32_t count_ = 0;
  std::deque<std::vector<Link>> links_;
  /// Each set of flags that has been seen, less ITSTATE.
  std::vector<std::uint32_t> modes_;
  std::array<KnownJump, kKnownJumps> known_jumps_{};
  std::array<Translation*, kKnownJumps> known_targets_{};
};

}  // namespace srsim
