#include "srsim/isa/blocks/block_builder.hpp"

#include <algorithm>
#include <tuple>

namespace srsim {
namespace {

using Fork = Slot::Fork;
using Tier = Block::Tier;

// These keep a translation within Unicorn's 64 KiB and 512 temporaries, and a block's cost within
// what the meter can hold.
constexpr std::size_t kMostWeight = 128;  // of instructions, twice in an IT block, and transfers
constexpr std::ptrdiff_t kMostForks = 12;
constexpr std::uint32_t kMostCycles = 2048;
/// A loop is laid out again as long as the path stays this short.
constexpr std::size_t kMostUnrolled = 64;

bool needs_host(Role role) {
  using enum Role;
  return role == kUndefined || role == kCoprocessor || role == kSvc || role == kBkpt ||
         role == kWfi || role == kWfe || role == kSev || role == kYield;
}

bool is_full(const Block& block) {
  if (block.key.attention == Attention::kShort && block.slots.size() >= kShortBlock) {
    return true;
  }
  std::size_t weight = 0;
  for (const Slot& slot : block.slots) {
    weight += (slot.instruction.it_state != 0 ? 2U : 1U) + slot.instruction.memory.beats;
  }
  const auto forks = std::ranges::count_if(block.slots, [](const Slot& slot) {
    return slot.fork != Fork::kNone || slot.charges_itself;
  });
  return weight >= kMostWeight || forks >= kMostForks || block.need.cycles >= kMostCycles;
}

}  // namespace

// A jump back leads to a loop, which is better off in a block of its own. But one with an access
// that ends its block would then take two a round.
bool BlockBuilder::may_follow_jump(const Block& block) {
  const Instruction& jump = block.last();
  const std::uint32_t start = block.key.address;
  if (jump.target > jump.address) {
    return true;
  }
  const auto laps = static_cast<std::size_t>(std::ranges::count(
      block.slots, jump.target, [](const Slot& slot) { return slot.instruction.address; }));
  if (jump.target == start) {
    return block.slots.size() + block.slots.size() / laps <= kMostUnrolled;
  }
  const auto varies_at = [&](std::uint32_t address) {
    return std::holds_alternative<binding::AnyMemory>(reader_.site(address).binding);
  };
  return laps == 0 && jump.target < start && (varies_at(start - 2) || varies_at(start - 4));
}

bool BlockBuilder::condition_matters(const Instruction& instruction) {
  if (tariff_.pipeline().condition_matters(instruction)) {
    return true;
  }
  const auto next = reader_.fetch(instruction.end(), instruction.next_it_state);
  return next && Pipeline::can_delay(instruction, *next);
}

Binding BlockBuilder::binding_for(const Instruction& instruction, Site& site) const {
  if (instruction.memory.beats == 0) {
    return binding::Unbound{};
  }
  const bool cannot_vary =
      rules.trap_unaligned || instruction.is_branch() || instruction.is_exclusive();
  if (rules.watchpoints ||
      (cannot_vary && std::holds_alternative<binding::AnyMemory>(site.binding))) {
    return binding::Routed{};
  }
  return site.binding;
}

// Until any access has been made, that is the first writable memory of Arm's SRAM region.
const MappedMemory& BlockBuilder::likeliest_for_data() const {
  constexpr std::uint32_t kSramRegion = 0x20000000;
  return *std::ranges::min_element(bus_.memories(), {}, [this](const MappedMemory& memory) {
    return std::tuple(~first_accesses[memory.timed_as], !memory.spec.writable,
                      memory.spec.base - kSramRegion);
  });
}

Outcome BlockBuilder::outcome_of(const Slot& slot) const {
  if (const auto* one = std::get_if<binding::OneMemory>(&slot.binding)) {
    return {.memory = tariff_.priced_as(slot, *one->memory)};
  }
  if (const auto* alike = std::get_if<binding::AlikeMemories>(&slot.binding)) {
    return {.memory = alike->priced_as};
  }
  const Instruction& instruction = slot.instruction;
  if (instruction.memory.beats != 0 && std::holds_alternative<binding::Unbound>(slot.binding)) {
    return {.memory = tariff_.priced_as(slot, instruction.memory.base == kPc
                                                  ? *bus_.find_memory(instruction.address)
                                                  : likeliest_for_data())};
  }
  return {.device = std::holds_alternative<binding::OneRegister>(slot.binding)};
}

Terminator BlockBuilder::terminator_for(const Slot& slot, const Block& block) const {
  const Instruction& instruction = slot.instruction;
  if (needs_host(instruction.role) || (instruction.uses_fpu && !rules.fpu_usable)) {
    return terminator::Hosted{};
  }
  if (block.tier == Tier::kSingleStep || slot.site->needs_attention ||
      (instruction.uses_fpu && block.key.attention == Attention::kFloats) ||
      std::holds_alternative<binding::Routed>(slot.binding) || instruction.role == Role::kSystem ||
      instruction.operation == Operation::kWriteFpscr ||
      instruction.stack_effect == StackEffect::kMaySwitch || instruction.branches_to_itself() ||
      (instruction.role == Role::kDivide && rules.trap_division)) {
    return terminator::Attended{};
  }
  if (std::holds_alternative<binding::AnyMemory>(slot.binding)) {
    return terminator::PricedByAddress{};
  }
  if (tariff_.pipeline().operands_matter(instruction)) {
    return terminator::PricedByOperands{};
  }
  if (instruction.is_branch() && !instruction.has_target) {
    return terminator::IndirectBranch{};
  }
  return terminator::Fixed{};
}

Slot BlockBuilder::make_slot(const Instruction& instruction, const Block& block) {
  Site& site = reader_.site(instruction.address);
  Slot slot{instruction, &site, binding_for(instruction, site)};
  const MappedMemory& code = *bus_.find_memory(instruction.address);
  slot.code = {code.timed_as, code.spec.base};
  slot.outcome = outcome_of(slot);
  if (const auto probe = watcher_.probe_at(instruction.address); probe && !block.slots.empty()) {
    slot.probed_place = probe->place;
  }
  if (instruction.is_branch()) {
    slot.noted_place = watcher_.watch_branch(instruction);
  }
  if (instruction.is_conditional()) {
    const bool matters = condition_matters(instruction);
    const bool is_fixed = std::holds_alternative<terminator::Fixed>(terminator_for(slot, block));
    slot.skipped = {.executed = !matters, .condition_failed = true};
    if (block.tier == Tier::kHot && is_fixed && instruction.has_target &&
        site.times_skipped > site.times_executed) {
      slot.fork = Fork::kSkip;
      slot.outcome = slot.skipped;
    } else if (matters || !is_fixed || instruction.operation != Operation::kOther ||
               watcher_.counts_conditions()) {
      slot.fork = Fork::kExecute;
    }
  }
  return slot;
}

// A profile must know how often each price was paid.
void BlockBuilder::go_on_after_division(Block& block) const {
  Slot& slot = block.slots.back();
  if (std::holds_alternative<terminator::PricedByOperands>(block.terminator) &&
      block.tier == Tier::kHot && !watcher_.counts_exits() &&
      slot.instruction.registers_written < register_bit(kSp) &&
      tariff_.can_charge_itself(block, slot)) {
    slot.charges_itself = true;
    block.most_self_charged += kMostOperandCycles - kLeastFullDivisionCycles;
    slot.outcome = {.operand_cycles = kLeastFullDivisionCycles};
    block.terminator = terminator::Fixed{};
  }
}

// Its note must need no test: the time is known, and the return address is a probe already.
bool BlockBuilder::may_pass_probe(const Block& block) const {
  const Slot& slot = block.slots.back();
  return slot.instruction.role == Role::kCall && slot.fork != Fork::kSkip && !tariff_.is_late() &&
         watcher_.probe_at(slot.instruction.end());
}

std::optional<Instruction> BlockBuilder::next_on_path(const Block& block) {
  const Slot& slot = block.slots.back();
  const Instruction& last = slot.instruction;
  const bool branches = last.has_target && slot.fork != Fork::kSkip;
  if (!std::holds_alternative<terminator::Fixed>(block.terminator) || is_full(block) ||
      (block.tier == Tier::kCold && (branches || slot.fork != Fork::kNone))) {
    return std::nullopt;
  }
  const bool is_unlikely =
      slot.fork == Fork::kExecute && slot.site->times_executed <= slot.site->times_skipped;
  if (is_unlikely || (branches && slot.noted_place) ||
      (branches && last.role == Role::kJump && !may_follow_jump(block))) {
    return std::nullopt;
  }
  const std::uint32_t address = branches ? last.target : last.end();
  if (breakpoints.contains(address) || (watcher_.probe_at(address) && !may_pass_probe(block))) {
    return std::nullopt;
  }
  return reader_.fetch(address, branches ? 0 : last.next_it_state);
}

std::vector<AddressRange> BlockBuilder::build(Block& block, const Instruction& first) {
  block.has_breakpoint = breakpoints.contains(first.address);
  std::vector<AddressRange> code;
  for (std::optional<Instruction> next = first; next; next = next_on_path(block)) {
    tariff_.append(block, make_slot(*next, block));
    block.terminator = terminator_for(block.slots.back(), block);
    go_on_after_division(block);
    code.push_back({next->address, next->size});
  }
  // After the branches have been seen, since one back to here makes this a loop.
  block.probe = watcher_.probe_at(first.address);
  if (std::holds_alternative<terminator::PricedByOperands>(block.terminator)) {
    block.terminator = terminator::PricedByOperands{
        tariff_.exits_by_operands(block, block.slots.size(), kMostOperandCycles)};
  } else if (std::holds_alternative<terminator::PricedByAddress>(block.terminator)) {
    block.terminator = tariff_.price_by_address(block);
  }
  const Instruction& last = block.last();
  if (last.is_conditional() && !tariff_.pipeline().condition_matters(last)) {
    // Its price was decided by the next instruction.
    if (const auto next = reader_.fetch(last.end(), last.next_it_state)) {
      code.push_back({next->address, next->size});
    }
  }
  return code;
}

}  // namespace srsim
