#pragma once

#include <cstdint>
#include <map>
#include <string_view>

#include "srsim/isa/count/block_store.hpp"
#include "srsim/isa/count/tariff.hpp"
#include "srsim/isa/profile/profile.hpp"

namespace srsim {

/// Each instruction's count, cycles and stalls.
class Ledger {
 public:
  explicit Ledger(Decoder& decoder) : decoder_(decoder) {}

  void add(const Instruction& instruction, const Step& step, std::uint64_t count);
  /// Cycles that are no part of the instruction's own cost.
  void add_extra(std::uint32_t address, std::string_view reason, std::uint64_t cycles);
  /// Takes in what the blocks have counted. Once, before they go.
  void add_blocks(BlockStore& blocks, const Tariff& tariff);
  void move_to(Profile& profile);

 private:
  Decoder& decoder_;
  std::map<std::uint32_t, InstructionProfile> rows_;
};

}  // namespace srsim
