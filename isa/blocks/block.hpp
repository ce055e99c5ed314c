#pragma once

#include <cstddef>
#include <cstdint>
#include <forward_list>
#include <optional>
#include <utility>
#include <variant>
#include <vector>

#include "srsim/isa/blocks/site.hpp"
#include "srsim/isa/blocks/watcher.hpp"
#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/timing/pipeline.hpp"

namespace srsim {

struct Block;
struct PriceNode;

/// One instruction on a block's path.
struct Slot {
  /// What the path does with the instruction's condition.
  enum class Fork : std::uint8_t {
    kNone,     // it has none, or the price is the same either way
    kExecute,  // the block is left if the condition fails
    kSkip,     // a direct branch: the block is left if it is taken
  };

  Instruction instruction;
  Site* site = nullptr;
  Binding binding{};
  Fork fork = Fork::kNone;
  /// The outcome on the path, and the one of a failed condition.
  Outcome outcome{};
  Outcome skipped{};
  /// Set for a branch that the journal notes.
  std::optional<std::uint32_t> noted_place{};
  /// Set if the path has come to a probe here. The first slot's is the block's own.
  std::optional<std::uint32_t> probed_place{};

  CodePlace code{};
  PipelineState pipeline_before{};
  /// From the block's start to the instruction's. With late prices, the most that it can be.
  std::uint32_t start_cycle = 0;
  /// A division that the path goes on after. It is priced at kLeastFullDivisionCycles, and the
  /// engine charges the rest as it would a stall. A shorter one leaves the block.
  bool charges_itself = false;
  /// With late prices, the path is paid for up to each access to a device, whose cycle must be
  /// known. These are the instructions before this one that have been paid for so.
  std::uint32_t paid = 0;
  /// For a late price: how far into its memory the load has just read.
  std::uint32_t data_offset = 0;
};

/// A late price that generated code can pay by itself, until a cache changes.
struct StandingPrice {
  static constexpr std::uint32_t kNoState = ~0U;

  /// The pipeline's state in which the block must have been entered, and the one after the exit.
  std::uint32_t state = kNoState;
  std::uint32_t next_state = 0;
  /// As the meter counts it.
  std::uint32_t cost = 0;
  /// From the last instruction's first transfer to its end.
  std::int32_t cycles_before_end = 0;
  std::uint64_t count = 0;
  std::uint64_t last_use = 0;
};
inline constexpr StandingPrice kNoStandingPrice;

/// A way out of a block: after its first `length` instructions, the last with this outcome.
struct Exit {
  std::size_t length = 0;
  /// With late prices: the state in which the block was last entered, and where the price graph
  /// starts for that; and the same for each state so far.
  std::uint32_t last_state = StandingPrice::kNoState;
  PriceNode* last_start = nullptr;
  const StandingPrice* standing = &kNoStandingPrice;
  std::vector<std::pair<std::uint32_t, PriceNode*>> starts;

  Block* block = nullptr;
  Outcome outcome;
  /// With late prices, only the instructions that have not been paid for. `access_cycle` is then 0,
  /// and so is `count`.
  Tally cost;
  /// From the block's start to the first transfer of the last instruction.
  std::int32_t access_cycle = 0;
  std::uint32_t pipeline_state = 0;
  /// Where the guest goes on, unless the last instruction is an indirect branch.
  std::uint32_t next_address = 0;
  std::uint8_t next_it_state = 0;
  /// How often it was taken. Generated code counts only for a profile or coverage.
  std::uint64_t count = 0;
};

/// How a block's last instruction is run and priced.
namespace terminator {

/// Its price and the next address are known.
struct Fixed {};
struct IndirectBranch {};
/// A division, or a Cortex-M3's long multiply. The exits go by its cycles.
struct PricedByOperands {
  std::vector<Exit*> exits;
};
/// An access bound to any memory. The exits go by `Tariff::first_exit_for` plus the misalignment.
struct PricedByAddress {
  std::vector<Exit*> exits;
};
/// The core looks at it and charges the block; then the engine runs it.
struct Attended {};
/// The core runs it itself.
struct Hosted {};

}  // namespace terminator

using Terminator =
    std::variant<terminator::Fixed, terminator::IndirectBranch, terminator::PricedByOperands,
                 terminator::PricedByAddress, terminator::Attended, terminator::Hosted>;

/// Which instructions the core must see for now, beside those that it always does.
enum class Attention : std::uint8_t {
  kUsual,
  kFloats,  // a lazy save is owed
  kShort,   // none, but a deadline is near, and blocks have kShortBlock instructions at most
  kEach,    // single steps
};
inline constexpr std::uint32_t kAttentions = 4;
inline constexpr std::size_t kShortBlock = 6;

/// All that a block's path and prices depend on.
struct BlockKey {
  std::uint32_t address = 0;
  std::uint32_t pipeline_state = 0;
  std::uint8_t it_state = 0;
  Attention attention = Attention::kUsual;

  bool operator==(const BlockKey&) const = default;
};

/// A path through the code with one way in, priced beforehand for each way out.
struct Block {
  enum class Tier : std::uint8_t {
    kSingleStep,  // one attended instruction
    kCold,        // up to the first branch or fork; it counts, and binds its accesses
    kHot,         // along the way that branches have mostly gone
  };

  BlockKey key;
  Tier tier = Tier::kCold;
  const Pipeline* pipeline = nullptr;
  /// With late prices, unless it starts from the state that the last exit has left.
  std::optional<PipelineState> late_start;
  std::vector<Slot> slots;
  Terminator terminator;
  std::forward_list<Exit> exits;
  /// What the clock's budget must cover, so that the last instruction starts before any deadline.
  Tally need;
  /// The cycles that its slots may charge beyond their price.
  std::uint32_t most_self_charged = 0;
  std::optional<Probe> probe;
  /// The debugger may want to stop before it.
  bool has_breakpoint = false;
  /// Its code or what is known of that has changed, so it must not start again.
  bool retired = false;

  const Instruction& last() const { return slots.back().instruction; }
  /// The instructions that the clock has yet to hear of, when the last one is about to start.
  std::size_t unpaid_before_last() const { return slots.size() - 1 - slots.back().paid; }
};

}  // namespace srsim
