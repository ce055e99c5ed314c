#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

#include "srsim/isa/count/block.hpp"
#include "srsim/isa/count/code_map.hpp"
#include "srsim/isa/count/run_state.hpp"
#include "srsim/isa/decode/decoder.hpp"

namespace srsim {

/// What is special about the instruction at an address.
enum class Mark : std::uint8_t {
  kProbe = 1,       // it starts a block, and a region is told
  kFunction = 2,    // that region is a function, whose return address must be a probe too
  kBreakpoint = 4,  // it starts a block, and the debugger is asked
  kObserved = 8,    // it has made an access that was not aligned, or not to plain memory
  kVarying = 16,    // the block that starts with it is entered in several states
  kLast = 32,       // Unicorn ends a block with it
};

/// The settings that decide where blocks end, and what the core must see.
struct BlockRules {
  bool precise_timing = false;
  bool watchpoints = false;
  bool fpu_usable = false;
  bool trap_unaligned = false;
  /// The guest has used a rounding mode other than to nearest.
  bool directed_rounding = false;
};

struct AddressRange {
  std::uint32_t address = 0;
  std::uint32_t size = 0;
};

/// Cuts the guest's code into blocks, and retires them when the code or the rules change.
class BlockStore {
 public:
  /// Sees each branch as it is decoded. True if the branch is to be followed.
  using BranchFilter = std::function<bool(const Instruction&)>;

  BlockStore(const Bus& bus, Decoder& decoder, const Pipeline& pipeline, RunState& run,
             BranchFilter branch_filter);

  /// Null if no instruction can be fetched there. A `single` block has one instruction.
  Block* find(std::uint32_t address, std::uint8_t it_state, bool single);
  bool can_fetch(std::uint32_t address) const { return encoding_at(address).has_value(); }
  std::optional<Instruction> fetch(std::uint32_t address, std::uint8_t it_state) const;

  void mark(std::uint32_t address, Mark mark);
  const BlockRules& rules() const { return rules_; }
  /// A change retires every block.
  void set_rule(bool BlockRules::*rule, bool value);
  /// These bytes change before the next block starts.
  void overwrite(std::uint32_t address, std::uint32_t size);

  CodeMap& code() { return code_; }
  /// The code whose translations must go before the guest runs on.
  std::vector<AddressRange> take_stale();
  /// Retired blocks too. They stay until `clear`, as generated code points to them.
  std::deque<Block>& all() { return blocks_; }
  /// Each retired block and each failed fetch leaves some memory behind in Unicorn.
  void add_waste(std::size_t amount) { waste_ += amount; }
  bool wasteful() const { return waste_ > 100'000; }
  void clear();

 private:
  static std::uint64_t key(std::uint32_t address, std::uint8_t it_state, bool single) {
    return address | std::uint64_t{it_state} << 32 | std::uint64_t{single} << 40;
  }
  std::optional<std::uint32_t> encoding_at(std::uint32_t address) const;
  bool has_mark(std::uint32_t address, Mark mark) const;
  /// Whether its own cost or the next instruction's can depend on its condition.
  bool condition_matters(const Instruction& instruction) const;
  /// Describes the block as one that ends with its present last instruction. True if it must.
  bool classify(Block& block) const;
  Block& build(const Instruction& first, bool single);
  void retire(Block& block);

  const Bus& bus_;
  Decoder& decoder_;
  const Pipeline& pipeline_;
  RunState& run_;
  BranchFilter branch_filter_;
  CodeMap code_;
  std::deque<Block> blocks_;
  std::unordered_map<std::uint64_t, Block*> live_;
  std::unordered_map<std::uint32_t, std::uint8_t> marks_;
  std::vector<AddressRange> stale_;
  std::size_t waste_ = 0;
  BlockRules rules_;
};

}  // namespace srsim
