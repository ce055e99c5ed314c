#include "srsim/isa/blocks/binder.hpp"

#include <utility>

namespace srsim {
namespace {

/// So many faults and the like are taken for accidents, which do not make an instruction slow.
constexpr std::uint32_t kForgivenOddities = 16;
/// A longer list of registers is routed.
constexpr unsigned kMostBoundBeats = 4;

}  // namespace

Binding Binder::joined(const Slot& slot, const MappedMemory& memory) {
  const Binding& old = slot.site->binding;
  const bool is_first = std::holds_alternative<binding::Unbound>(old);
  if (is_first && slot.instruction.memory.base != kPc) {
    blocks_.count_first_access(memory);
  }
  if (is_first || old == Binding(binding::OneMemory{&memory})) {
    return binding::OneMemory{&memory};
  }
  if (old == Binding(binding::AnyMemory{&memory})) {
    return old;
  }
  const std::uint8_t priced_as = tariff_.priced_as(slot, memory);
  const auto* one = std::get_if<binding::OneMemory>(&old);
  if ((one != nullptr && tariff_.priced_as(slot, *one->memory) == priced_as) ||
      old == Binding(binding::AlikeMemories{priced_as})) {
    return binding::AlikeMemories{priced_as};
  }
  if (std::holds_alternative<binding::OneRegister>(old) ||
      std::holds_alternative<binding::Routed>(old)) {
    return binding::Routed{};
  }
  return binding::AnyMemory{};
}

const MappedMemory* Binder::memory_for(const MemoryOperand& access, std::uint32_t address) const {
  const MappedMemory* memory = bus_.find_memory(address);
  const bool allows = memory != nullptr &&
                      (access.is_store ? memory->spec.writable : memory->spec.readable) &&
                      address - memory->spec.base <= memory->spec.size - access.size() &&
                      (!access.must_align || address % access.beat_size == 0);
  return allows ? memory : nullptr;
}

const MappedMemory* Binder::admit(const Slot& slot, std::uint32_t address) {
  const MemoryOperand& access = slot.instruction.memory;
  const MappedMemory* memory = memory_for(access, address);
  if (memory == nullptr || (access.is_store && blocks_.code().overlaps(address, access.size()))) {
    return nullptr;
  }
  if (const auto* any = std::get_if<binding::AnyMemory>(&slot.binding)) {
    return any->only == nullptr || any->only == memory ? memory : nullptr;
  }
  if (address % access.beat_size != 0 || tariff_.priced_as(slot, *memory) != slot.outcome.memory) {
    return nullptr;
  }
  slot.site->binding = joined(slot, *memory);
  return memory;
}

bool Binder::reaches_one_device(const Instruction& instruction, std::uint32_t address) {
  const MemoryOperand& access = instruction.memory;
  const MappedDevice* device = bus_.find_device(address);
  return device != nullptr && device == bus_.find_device(address + access.size() - 1) &&
         address % access.beat_size == 0 && access.beats <= kMostBoundBeats &&
         !instruction.is_exclusive() && !instruction.is_branch() &&
         !(access.is_unprivileged && device->is_in_core());
}

Binding Binder::widened(const Slot& slot, std::uint32_t address) {
  const Instruction& instruction = slot.instruction;
  const Binding& old = slot.site->binding;
  if (const MappedMemory* memory = memory_for(instruction.memory, address)) {
    const Binding next = joined(slot, *memory);
    if (address % instruction.memory.beat_size == 0) {
      return next;
    }
    if (std::holds_alternative<binding::OneMemory>(next)) {
      return binding::AnyMemory{memory};
    }
    return std::holds_alternative<binding::AlikeMemories>(next) ? binding::AnyMemory{} : next;
  }
  if (!reaches_one_device(instruction, address)) {
    return old;
  }
  const Binding exact = binding::OneRegister{address};
  return std::holds_alternative<binding::Unbound>(old) || old == exact ? exact : binding::Routed{};
}

void Binder::rebind(Block& block, std::size_t index, std::uint32_t address) {
  const Slot& slot = block.slots[index];
  const MemoryOperand& access = slot.instruction.memory;
  Site& site = *slot.site;
  Binding next = widened(slot, address);
  // A store over code is no oddity: it is a loader's, whose next stores will find no code there.
  const bool is_odd =
      next == slot.binding && !(access.is_store && blocks_.code().overlaps(address, access.size()));
  if (is_odd && ++site.oddities > kForgivenOddities) {
    next = binding::Routed{};
  }
  if (std::exchange(site.binding, next) != next || next != slot.binding) {
    blocks_.retire_at(slot.instruction.address);
  }
}

}  // namespace srsim
