#include "srsim/isa/profile/ledger.hpp"

namespace srsim {

void Ledger::add(const Instruction& instruction, const Step& step, std::uint64_t count) {
  InstructionProfile& row = rows_[instruction.address];
  if (row.text.empty()) {
    row.text = decoder_.disassemble(instruction);
  }
  row.count += count;
  row.cycles += count * step.cycles;
  for (const Adjustment& adjustment : step.adjustments) {
    if (!adjustment.reason.empty()) {
      row.stalls[std::string(adjustment.reason)] +=
          static_cast<std::int64_t>(count) * adjustment.cycles;
    }
  }
}

void Ledger::add_extra(std::uint32_t address, std::string_view reason, std::uint64_t cycles) {
  if (cycles != 0) {
    InstructionProfile& row = rows_[address];
    row.cycles += cycles;
    row.stalls[std::string(reason)] += static_cast<std::int64_t>(cycles);
  }
}

void Ledger::add_blocks(BlockStore& blocks, const Tariff& tariff) {
  for (Block& block : blocks.all()) {
    tariff.replay(block, [this](const Instruction& instruction, const Step& step,
                                std::uint64_t count) { add(instruction, step, count); });
    for (const auto& entry : block.entries) {
      for (const Exit& exit : entry->exits) {
        add_extra(block.last().address, "device stall", exit.stall_cycles);
      }
    }
  }
}

void Ledger::move_to(Profile& profile) {
  for (auto& [address, row] : rows_) {
    row.address = address;
    profile.instructions.push_back(std::move(row));
  }
  rows_.clear();
}

}  // namespace srsim
