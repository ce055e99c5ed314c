#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <unordered_map>
#include <utility>
#include <vector>

#include "srsim/isa/blocks/block_builder.hpp"
#include "srsim/isa/blocks/code_map.hpp"

namespace srsim {

/// Keeps the blocks, and retires them when the code or what is known of it changes. Retiring one
/// asks the clock for a stop, so that the engine hears of it before the next block starts.
class BlockStore {
 public:
  /// Blocks at an address are hot once `hot_after` cold ones have started there.
  BlockStore(Bus& bus, Decoder& decoder, Tariff& tariff, Clock& clock, Watcher& watcher,
             std::uint32_t hot_after);
  BlockStore(const BlockStore&) = delete;
  BlockStore& operator=(const BlockStore&) = delete;
  ~BlockStore();

  /// Null if no instruction can be fetched there.
  Block* find(const BlockKey& key);
  /// Notes that the guest is at the block's probe. False if that has retired the block.
  bool pass_probe(const Block& block, const Probe& probe, std::uint32_t sp, std::uint32_t lr);

  const BlockRules& rules() const { return builder_.rules; }
  /// A change retires every block.
  void set_rules(const BlockRules& rules);
  /// From now on a block starts there, and asks the debugger first.
  void add_breakpoint(std::uint32_t address);
  /// From now on the core looks at the instruction there before it runs.
  void attend_to(std::uint32_t address);
  /// The engine stops after the next store to any of these bytes, as it does for one over code.
  void watch_stores(std::uint32_t address, std::uint32_t size);
  /// These bytes change before the next block starts.
  void overwrite(std::uint32_t address, std::uint32_t size);
  void count_first_access(const MappedMemory& memory) {
    ++builder_.first_accesses[memory.timed_as];
  }
  void retire(Block& block);
  /// Each block that holds any of these bytes.
  void retire_at(std::uint32_t address, std::uint32_t size = 2);
  void retire_all();

  /// What has become stale since the last call.
  struct Stale {
    std::vector<Block*> blocks;
    std::vector<AddressRange> overwritten;
  };
  Stale take_stale() { return std::exchange(stale_, {}); }

  CodeReader& reader() { return reader_; }
  CodeMap& code() { return code_; }
  ProbeMemo& probe_memo() { return watcher_.memo; }
  bool counts_exits() const { return watcher_.counts_exits(); }
  std::uint32_t hot_after() const { return hot_after_; }
  /// Retired blocks too. They stay until `clear`, as generated code points to them.
  const std::deque<Block>& all() const { return blocks_; }

  /// Each retired block and each failed fetch leaves some memory behind in Unicorn.
  void add_waste(std::size_t instructions) { waste_ += instructions; }
  /// True if it is time to clear the store and to start the engine anew.
  bool needs_clearing() const;
  void clear();

 private:
  struct KeyHash {
    std::size_t operator()(const BlockKey& key) const {
      const std::size_t context =
          std::size_t{key.pipeline_state} * kAttentions + static_cast<std::size_t>(key.attention);
      return key.address + (context << 32) + key.it_state;
    }
  };

  Block& build(const BlockKey& key, const Instruction& first);

  Bus& bus_;
  Tariff& tariff_;
  Clock& clock_;
  Watcher& watcher_;
  std::uint32_t hot_after_;
  CodeReader reader_;
  CodeMap code_;
  BlockBuilder builder_;
  std::deque<Block> blocks_;
  std::unordered_map<BlockKey, Block*, KeyHash> live_;
  Stale stale_;
  std::size_t waste_ = 0;
  std::size_t volume_ = 0;
};

}  // namespace srsim
