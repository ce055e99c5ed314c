#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <set>
#include <vector>

#include "srsim/isa/count/block.hpp"

namespace srsim {

/// Asks the timing model for each block's price once, and keeps it in the block.
class Tariff {
 public:
  /// An instruction, its cost, and how often it ran at that cost.
  using Visitor = std::function<void(const Instruction&, const Step&, std::uint64_t count)>;

  static constexpr std::size_t kNotExecuted = 0;
  static constexpr std::size_t kUsual = 1;
  static constexpr std::uint32_t kIdleState = 0;

  explicit Tariff(CpuModel model);

  /// Makes the entry for `state` the block's present one. False if it was not at hand.
  bool select(Block& block, std::uint32_t state) {
    block.way_offset = (state & (block.ways.size() - 1)) * sizeof(Block::Hot);
    const bool at_hand = block.hot().entry != nullptr && block.entry().state == state;
    if (!at_hand) {
      install(block, state);
    }
    return at_hand;
  }

  /// `variant` is a small number that stands for `outcome`.
  Exit& exit(Block& block, std::size_t variant, const Outcome& outcome) {
    std::vector<Exit>& exits = block.entry().exits;
    return variant < exits.size() && exits[variant].cost != 0
               ? exits[variant]
               : add_exit(block, block.entry(), variant, outcome);
  }

  /// For a block that ends in a division or the like.
  Exit& exit_by_operands(Block& block, std::uint32_t first, std::uint32_t second);
  /// Works out the exits for all positive divisors, so that generated code can pick one.
  void open_division_window(Block& block);
  /// The offset in bytes of a division's exit, by the leading zeros of the dividend's magnitude and
  /// of the divisor. With a positive divisor, nothing else decides the cycles.
  using DivisionExits = std::array<std::array<std::uint64_t, 32>, 33>;
  const DivisionExits& division_exits() const { return division_exits_; }

  /// Visits the block's first instructions once, and returns their cost for the meter.
  std::uint64_t prefix(Block& block, std::size_t length, const Visitor& visit);
  /// Visits all that the block's exits have counted.
  void replay(Block& block, const Visitor& visit) const;

  const Pipeline& pipeline() const { return pipeline_; }
  /// True long before the meter runs out of numbers for states.
  bool crowded() const { return states_.size() > Meter::kMaxStates / 2; }
  /// Forgets all states but the idle one and `state`, whose new number it returns.
  std::uint32_t keep_only(std::uint32_t state);

 private:
  void install(Block& block, std::uint32_t state);
  Entry& add_entry(Block& block, std::uint32_t state);
  Exit& add_exit(Block& block, Entry& entry, std::size_t variant, const Outcome& outcome);
  /// Steps through the first `length` instructions. Returns their cycles.
  std::uint32_t walk(const Block& block, std::size_t length, PipelineState& state,
                     const Visitor& visit, std::uint64_t count) const;
  std::uint32_t number_of(const PipelineState& state);

  Pipeline pipeline_;
  DivisionExits division_exits_{};
  std::set<std::uint8_t> division_cycles_;
  std::vector<PipelineState> states_;
  std::map<PipelineState, std::uint32_t> numbers_;
};

}  // namespace srsim
