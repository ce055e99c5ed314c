#pragma once

#include <cstdint>
#include <map>

#include "srsim/isa/blocks/block_store.hpp"
#include "srsim/isa/profile/profile.hpp"

namespace srsim {

/// Each instruction's count, cycles and stalls.
class Ledger {
 public:
  explicit Ledger(Decoder& decoder) : decoder_(decoder) {}

  /// Cycles that are no part of the instruction's own cost.
  void add_delay(std::uint32_t address, Delay delay, std::uint64_t cycles);
  /// Takes in what the blocks have counted. Once, before they go.
  void add_blocks(const BlockStore& blocks, const Tariff& tariff);
  void move_to(Profile& profile);

 private:
  void add(const Instruction& instruction, const Step& step, std::uint64_t count);

  Decoder& decoder_;
  std::map<std::uint32_t, InstructionProfile> rows_;
};

}  // namespace srsim
