#include "srsim/isa/unicorn/fast/protection_emitter.hpp"

#include <algorithm>
#include <utility>

#include "srsim/isa/unicorn/fast/access_emitter.hpp"

namespace srsim {

Emitter::Word ProtectionEmitter::rights_at(Emitter& emit, Emitter::Word address) const {
  return emit.load(emit.element(cache_.table(), emit.divide(address, Mpu::kGranule)),
                   sizeof(Mpu::Rights));
}

void ProtectionEmitter::require(Emitter& emit, Emitter::Word rights, Mpu::Rights right,
                                std::uint32_t index) {
  emit.jump_if(emit.mask(rights, right), Emitter::Condition::kEqual, emit.word(0),
               detours_.add(Runtime::lack_right, index));
}

void ProtectionEmitter::emit_fetch_check(std::uint32_t index) {
  if (!is_needed_) {
    return;
  }
  const Slot& slot = block_.slots[index];
  for (const std::uint32_t address : {slot.instruction.address, slot.instruction.end() - 1}) {
    const std::uint32_t granule = address / Mpu::kGranule;
    if (std::exchange(checked_code_, granule) != granule &&
        !cache_.trusts_code(address, privileged_)) {
      Emitter emit(unicorn_);
      require(emit, rights_at(emit, emit.word(address)),
              Mpu::right(Mpu::Access::kFetch, privileged_), index);
    }
  }
  if (slot.outcome.device) {
    checked_code_.reset();  // the register may be the MPU's
  }
}

/// Takes the rights that all granules of the access have in common.
void ProtectionEmitter::emit_access_check(std::uint32_t index) {
  const Slot& slot = block_.slots[index];
  const MemoryOperand& access = slot.instruction.memory;
  if (!is_needed_ || access.beats == 0) {
    return;
  }
  Emitter emit(unicorn_);
  const Emitter::Word address = emit_address(emit, access);
  Emitter::Word rights = rights_at(emit, address);
  // Any other binding's guard refuses a transfer that is not aligned.
  const bool may_be_unaligned = std::holds_alternative<binding::AnyMemory>(slot.binding);
  const std::uint32_t reach = access.size() - (may_be_unaligned ? 1 : access.beat_size);
  for (std::uint32_t done = 0; done < reach;) {
    done = std::min(done + Mpu::kGranule, reach);
    rights = emit.both(rights, rights_at(emit, emit.add(address, emit.word(done))));
  }
  require(emit, rights,
          Mpu::right(access.is_store ? Mpu::Access::kWrite : Mpu::Access::kRead,
                     privileged_ && !access.is_unprivileged),
          index);
}

}  // namespace srsim
