#include "srsim/isa/count/block_store.hpp"

#include <cstring>
#include <utility>

#include "srsim/isa/count/traits.hpp"
#include "srsim/isa/engine/errata.hpp"

namespace srsim {
namespace {

/// Instructions plus transfers: it keeps a block's host code within Unicorn's 64 KiB.
constexpr std::size_t kMaxBlockWeight = 200;

std::optional<std::uint16_t> fetch_halfword(const Bus& bus, std::uint32_t address) {
  const MappedMemory* memory = executable_memory(bus, address);
  if (memory == nullptr) {
    return std::nullopt;
  }
  std::uint16_t halfword = 0;
  std::memcpy(&halfword, host_address(*memory, address), sizeof halfword);
  return halfword;
}

bool needs_host(Role role) {
  using enum Role;
  return role == kUndefined || role == kCoprocessor || role == kSvc || role == kBkpt ||
         role == kWfi || role == kWfe || role == kSev || role == kYield;
}

}  // namespace

BlockStore::BlockStore(const Bus& bus, Decoder& decoder, const Pipeline& pipeline, RunState& run,
                       BranchFilter branch_filter)
    : bus_(bus),
      decoder_(decoder),
      pipeline_(pipeline),
      run_(run),
      branch_filter_(std::move(branch_filter)),
      code_(bus) {}

std::optional<std::uint32_t> BlockStore::encoding_at(std::uint32_t address) const {
  const auto first = fetch_halfword(bus_, address);
  if (!first || !is_wide_encoding(*first)) {
    return first;
  }
  const auto second = fetch_halfword(bus_, address + 2);
  return second ? std::optional(std::uint32_t{*first} << 16 | *second) : std::nullopt;
}

std::optional<Instruction> BlockStore::fetch(std::uint32_t address, std::uint8_t it_state) const {
  const auto encoding = encoding_at(address);
  return encoding ? std::optional(decoder_.decode(address, *encoding, it_state)) : std::nullopt;
}

Block* BlockStore::find(std::uint32_t address, std::uint8_t it_state, bool single) {
  if (const auto known = live_.find(key(address, it_state, single)); known != live_.end()) {
    return known->second;
  }
  const auto first = fetch(address, it_state);
  return first ? &build(*first, single) : nullptr;
}

bool BlockStore::has_mark(std::uint32_t address, Mark mark) const {
  const auto found = marks_.find(address);
  return found != marks_.end() && (found->second & static_cast<unsigned>(mark)) != 0;
}

bool BlockStore::condition_matters(const Instruction& instruction) const {
  if (pipeline_.condition_matters(instruction)) {
    return true;
  }
  const auto next = fetch(instruction.address + instruction.size, instruction.next_it_state);
  return next && Pipeline::can_delay(instruction, *next);
}

bool BlockStore::classify(Block& block) const {
  const Instruction& last = block.last();
  const bool accesses = last.memory.beats != 0;
  block.hosted = needs_host(last.role) || (last.uses_fpu && !rules_.fpu_usable);
  block.followed = is_branch(last) && branch_filter_(last);
  block.notable = last.role == Role::kSystem || is_exclusive(last) || is_clrex(last) ||
                  may_change_stacks(last) || branches_to_itself(last) || writes_fpscr(last) ||
                  (is_smlad(last) && (block.single || has_mark(last.address, Mark::kObserved))) ||
                  (is_fixed_to_float(last) && rules_.directed_rounding);
  block.condition_matters = last.is_conditional() && condition_matters(last);
  block.operands_matter = pipeline_.operands_matter(last);
  const bool odd_access = accesses && (rules_.precise_timing || rules_.watchpoints ||
                                       has_mark(last.address, Mark::kObserved));
  block.observed = block.hosted || block.notable || odd_access || block.operands_matter;
  const bool plain_access =
      block.notable ? is_exclusive(last) && !last.is_conditional() : odd_access;
  block.windowed = !block.hosted && (plain_access ? !rules_.watchpoints && !rules_.trap_unaligned
                                                  : last.role == Role::kDivide && !block.notable);
  return block.observed || block.condition_matters || is_branch(last) ||
         has_mark(last.address, Mark::kLast);
}

Block& BlockStore::build(const Instruction& first, bool single) {
  Block& block = blocks_.emplace_back();
  block.single = single;
  block.ways.resize(has_mark(first.address, Mark::kVarying) ? Block::kWays : 1);
  block.probed = has_mark(first.address, Mark::kProbe);
  block.starts_function = has_mark(first.address, Mark::kFunction);
  block.has_breakpoint = has_mark(first.address, Mark::kBreakpoint);
  block.fetch_wait_states = bus_.find_memory(first.address)->spec.wait_states;
  block.instructions.push_back(first);
  std::size_t weight = 0;
  while (!classify(block) && !single && weight < kMaxBlockWeight &&
         !has_mark(block.end(), Mark::kProbe) && !has_mark(block.end(), Mark::kBreakpoint)) {
    const auto next = fetch(block.end(), block.last().next_it_state);
    if (!next || (next->address + next->size - 1) / kPageSize != first.address / kPageSize) {
      break;
    }
    block.instructions.push_back(*next);
    weight += 1U + next->memory.beats;
  }
  code_.add(first.address, block.end() - first.address, &block);
  if (block.last().is_conditional() && !block.condition_matters) {
    // That was decided by the next instruction, so a change to it must retire this block too.
    if (const auto next = fetch(block.end(), block.last().next_it_state)) {
      code_.add(next->address, next->size, &block);
    }
  }
  live_[key(first.address, first.it_state, single)] = &block;
  return block;
}

void BlockStore::retire(Block& block) {
  if (std::exchange(block.retired, true)) {
    return;
  }
  live_.erase(key(block.address(), block.instructions.front().it_state, block.single));
  stale_.push_back({block.address(), block.end() - block.address()});
  waste_ += block.instructions.size() + 4;
  run_.leave_engine();
}

void BlockStore::mark(std::uint32_t address, Mark mark) {
  if (!has_mark(address, mark)) {
    marks_[address] |= static_cast<std::uint8_t>(mark);
    for (Block* block : code_.take(address, 2)) {
      retire(*block);
    }
  }
}

void BlockStore::overwrite(std::uint32_t address, std::uint32_t size) {
  if (code_.overlaps(address, size)) {
    for (Block* block : code_.take(address, size)) {
      retire(*block);
    }
    code_.erase(address, size);
    stale_.push_back({address, size});
    run_.leave_engine();
  }
}

void BlockStore::set_rule(bool BlockRules::*rule, bool value) {
  if (std::exchange(rules_.*rule, value) != value) {
    for (Block& block : blocks_) {
      retire(block);
    }
  }
}

std::vector<AddressRange> BlockStore::take_stale() { return std::exchange(stale_, {}); }

void BlockStore::clear() {
  live_.clear();
  code_.clear();
  blocks_.clear();
  stale_.clear();
  waste_ = 0;
}

}  // namespace srsim
