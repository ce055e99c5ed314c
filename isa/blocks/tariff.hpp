#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "srsim/isa/blocks/block.hpp"

namespace srsim {

/// Asks the timing model for each of a block's prices once, and numbers the pipeline's states.
class Tariff {
 public:
  /// An instruction, an outcome and its cost, and how often it ran so.
  using Visitor =
      std::function<void(const Instruction&, const Outcome&, const Step&, std::uint64_t count)>;

  /// The numbers of states stay below this.
  static constexpr std::uint32_t kMaxStates = 1U << 17;

  Tariff(CpuModel model, const Bus& bus);

  const Pipeline& pipeline() const { return pipeline_; }

  /// Puts the slot at the end of the block's path.
  void append(Block& block, Slot slot) const;
  Exit& exit(Block& block, std::size_t length, const Outcome& outcome) {
    for (Exit& known : block.exits) {
      if (known.length == length && known.outcome == outcome) {
        return known;
      }
    }
    return add_exit(block, length, outcome);
  }
  /// After the path's first `length` instructions, at least one.
  Exit& exit_on_path(Block& block, std::size_t length) {
    return exit(block, length, block.slots[length - 1].outcome);
  }
  terminator::PricedByOperands price_by_operands(Block& block);
  terminator::PricedByAddress price_by_address(Block& block);
  std::uint32_t first_exit_for(const MappedMemory& memory) const;

  /// Visits all that the block's exits have counted.
  void replay(const Block& block, const Visitor& visit) const;

  /// True long before the numbers for states run out.
  bool crowded() const { return states_.size() > kMaxStates / 2; }
  /// Forgets all states but the idle one and `state`, whose new number it returns.
  std::uint32_t keep_only(std::uint32_t state);

 private:
  Step step(const Slot& slot, const Outcome& outcome) const;
  Exit& add_exit(Block& block, std::size_t length, const Outcome& outcome);
  std::uint32_t number_of(const PipelineState& state);

  Pipeline pipeline_;
  /// Each number that the map has, once.
  std::vector<unsigned> wait_states_;
  std::vector<PipelineState> states_;
  std::map<PipelineState, std::uint32_t> numbers_;
};

}  // namespace srsim
