#include "srsim/isa/engine/fast/runtime.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include "srsim/isa/count/traits.hpp"

namespace srsim {
namespace {

/// The translator asks for alignment in exactly those instructions that the core does not observe.
bool was_observed(unsigned operation) {
  return (operation >> qemu::kMmuIndexBits & qemu::kAlignmentBits) == 0;
}

}  // namespace

void Runtime::stop() {
  parts_.cpu.stop();
  unicorn_.library.exit_loop(unicorn_.env->cpu());
  std::abort();
}

void Runtime::stop_before(const Instruction& instruction) {
  unicorn_.env->regs[kPc] = instruction.address;
  unicorn_.env->condexec_bits = instruction.it_state;
  stop();
}

void Runtime::enter(Runtime* self, Block* block) {
  if (!self->parts_.client.enter(*block, self->unicorn_.env->regs.data())) {
    self->stop_before(block->instructions.front());
  }
}

void Runtime::observe(Runtime* self, Block* block, std::uint64_t condition_holds) {
  if (!self->parts_.client.observe(*block, condition_holds != 0, self->unicorn_.env->regs.data())) {
    self->stop_before(block->last());
  }
}

const std::byte* Runtime::find_jump(Runtime* self, std::uint64_t key) {
  const std::byte* code = self->unicorn_.library.find_translation(self->unicorn_.env);
  // Without a translation Unicorn answers with its way out, which lies before them all.
  if (code >= self->translations_.front().first) {
    self->known_jumps_[key / 2 % kKnownJumps] = {key, code};
  }
  return code;
}

void Runtime::note_translation(const std::byte* host_code, Block& block) {
  translations_.emplace_back(host_code, &block);
}

void Runtime::forget(AddressRange code) {
  // Unicorn drops each translation that overlaps, and one starts at most a page earlier.
  const std::uint32_t first = (code.address - 2) / kPageSize * kPageSize / 2;
  const std::uint32_t count = std::min(kKnownJumps, code.size / 2 + kPageSize);
  for (std::uint32_t i = 0; i < count; ++i) {
    known_jumps_[(first + i) % kKnownJumps] = {};
  }
}

void Runtime::retreat(std::uint32_t address, std::uintptr_t host_pc) {
  qemu::Env& env = *unicorn_.env;
  unicorn_.library.restore_state(env.cpu(), host_pc, true);
  const auto after =
      std::ranges::upper_bound(translations_, reinterpret_cast<const std::byte*>(host_pc), {},
                               [](const auto& translation) { return translation.first; });
  Block& block = *std::prev(after)->second;
  const Instruction& instruction =
      *std::ranges::find(block.instructions, env.regs[kPc], &Instruction::address);
  const MemoryOperand& memory = instruction.memory;
  // An LDRD that failed on its second word may have loaded its own base with the first.
  if (instruction.timing == TimingClass::kLoadPair && !memory.writes_back &&
      memory.base == (instruction.encoding >> 12 & 15) && memory.base != kPc &&
      env.regs[memory.base] + memory.offset != address) {
    env.regs[memory.base] = address - 4 - memory.offset;
  }
  retreat_to(this, &block, &instruction);
}

void Runtime::retreat_to(Runtime* self, Block* block, const Instruction* instruction) {
  self->parts_.client.retreat(*block, instruction->address);
  self->stop_before(*instruction);
}

void Runtime::fill_tlb(std::uint32_t address, unsigned operation) {
  const unsigned mmu_index = operation % (1U << qemu::kMmuIndexBits);
  unicorn_.library.load_byte(unicorn_.env, address, mmu_index, 0);
}

std::uint32_t Runtime::transfer(std::uint32_t address, unsigned size, bool is_write,
                                std::uint32_t value) {
  if (!parts_.client.transfer(address, size, is_write, value)) {
    stop();
  }
  return value;
}

std::uint32_t Runtime::load(std::uint32_t address, unsigned size, unsigned operation,
                            std::uintptr_t host_pc) {
  const MappedMemory* memory = parts_.bus.find_memory(address);
  if (!was_observed(operation) && (memory == nullptr || (address & (size - 1)) != 0)) {
    retreat(address, host_pc);
  }
  if (memory == nullptr) {
    return transfer(address, size, false, 0);
  }
  fill_tlb(address, operation);
  std::uint32_t value = 0;
  parts_.bus.read_memory(address, {reinterpret_cast<std::uint8_t*>(&value), size});
  return value;
}

void Runtime::store(std::uint32_t address, unsigned size, std::uint32_t value, unsigned operation,
                    std::uintptr_t host_pc) {
  const MappedMemory* memory = parts_.bus.find_memory(address);
  const bool aligned = (address & (size - 1)) == 0;
  if (!was_observed(operation) && (memory == nullptr || !memory->spec.writable || !aligned)) {
    retreat(address, host_pc);
  }
  if (memory == nullptr) {
    transfer(address, size, true, value);
    return;
  }
  const CodeMap& code = parts_.blocks.code();
  const bool near_code = code.page_has_code(*memory, address);
  if ((near_code || !aligned) && code.overlaps(address, size)) {
    if (!was_observed(operation)) {
      retreat(address, host_pc);
    }
    parts_.blocks.overwrite(address, size);
  }
  if (aligned) {
    std::memcpy(host_address(*memory, address), &value, size);
  } else {
    // The bytes may lie in two memories.
    for (unsigned i = 0; i < size; ++i) {
      if (const MappedMemory* holder = parts_.bus.find_memory(address + i)) {
        *host_address(*holder, address + i) = static_cast<std::uint8_t>(value >> 8 * i);
      }
    }
  }
  // The store fix. Unicorn before 2.1.2 never clears a TLB entry's not-dirty flag, so each store
  // comes this way. The flag stays where the next store must be looked at too.
  if (parts_.store_fix && !near_code) {
    fill_tlb(address, operation);
    unicorn_.library.set_dirty(unicorn_.env->cpu(), address);
  }
}

}  // namespace srsim
