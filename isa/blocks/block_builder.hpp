#pragma once

#include <cstdint>
#include <unordered_set>
#include <vector>

#include "srsim/isa/blocks/code_reader.hpp"
#include "srsim/isa/blocks/tariff.hpp"

namespace srsim {

/// The settings that decide which instructions the core must see, and what they cost.
struct BlockRules {
  bool fpu_usable = false;
  bool trap_unaligned = false;
  bool trap_division = false;
  bool watchpoints = false;
  /// The MPU is on, or may soon be on again.
  bool protects = false;
  /// One of the DWT's counters other than CYCCNT is on.
  bool counts_events = false;
  /// As `Bus::memory_switchings`.
  std::uint32_t memory_switchings = 0;

  bool operator==(const BlockRules&) const = default;
};

struct AddressRange {
  std::uint32_t address = 0;
  std::uint32_t size = 0;
};

/// Lays out a block's path: which way each fork goes, where the path ends, and how.
class BlockBuilder {
 public:
  BlockBuilder(const Bus& bus, CodeReader& reader, Tariff& tariff, Watcher& watcher)
      : first_accesses(bus.memories().size()),
        bus_(bus),
        reader_(reader),
        tariff_(tariff),
        watcher_(watcher) {}

  /// Fills in a block that has its key and tier. Returns the code that it depends on.
  std::vector<AddressRange> build(Block& block, const Instruction& first);

  BlockRules rules;
  /// Addresses at which a block must start, so that the debugger can stop there.
  std::unordered_set<std::uint32_t> breakpoints;
  /// By memory: how many instructions, literal loads apart, went there when they first ran. A wrong
  /// guess for the next one costs a translation.
  std::vector<std::uint32_t> first_accesses;

 private:
  Slot make_slot(const Instruction& instruction, const Block& block);
  Binding binding_for(const Instruction& instruction, Site& site) const;
  const MappedMemory& likeliest_for_data() const;
  Outcome outcome_of(const Slot& slot) const;
  /// With no exits yet.
  Terminator terminator_for(const Slot& slot, const Block& block) const;
  /// Whether its own cost or the next instruction's can depend on its condition.
  bool condition_matters(const Instruction& instruction);
  void go_on_after_division(Block& block) const;
  bool may_follow_jump(const Block& block);
  bool may_pass_probe(const Block& block) const;
  /// The next instruction, if the path goes on.
  std::optional<Instruction> next_on_path(const Block& block);

  const Bus& bus_;
  CodeReader& reader_;
  Tariff& tariff_;
  Watcher& watcher_;
};

}  // namespace srsim
