#include "srsim/isa/unicorn/fast/runtime.hpp"

#include <utility>

#include "srsim/isa/unicorn/errata.hpp"

namespace srsim {

void Runtime::begin(Attention least) {
  if (parts_.blocks.rules().protects) {
    permissions_.prepare();
  }
  attention_ = least;
  taken_link_ = nullptr;
  findings_ = {};
  innermost_call_ = &guard::innermost_call;
}

void Runtime::stop() {
  parts_.cpu.stop();
  qemu::cpu_loop_exit_arm(reinterpret_cast<qemu::CpuState*>(&unicorn_.word_at(layout_.cpu_state)));
}

void Runtime::stop_at(const Instruction& instruction) {
  parts_.cpu.go_to(instruction);
  stop();
}

void Runtime::stop_before(Block& block, std::size_t index) {
  parts_.tariff.take_path(block, index);
  stop_at(block.slots[index].instruction);
}

Translation& Runtime::translation_at_pc(bool may_be_exception_return) {
  constexpr std::uint32_t kLeastExcReturn = 0xFF000000;
  const std::uint32_t pc = registers()[kPc];
  if (may_be_exception_return && pc >= kLeastExcReturn) {
    findings_.is_exception_return = true;
    stop();
  }
  const std::uint32_t flags = qemu::translation_flags(unicorn_.env);
  const Attention attention = !parts_.cpu.owes_float_save       ? attention_
                              : attention_ == Attention::kUsual ? Attention::kFloats
                                                                : Attention::kEach;
  // After a request to stop, retired blocks may still be among the known jumps.
  Translation* translation =
      (flags & layout_.thumb_flag) != 0 && !parts_.clock.stop_requested()
          ? translations_.find(pc, flags, parts_.clock.pipeline_state(), attention)
          : nullptr;
  if (translation == nullptr) {
    stop();
  }
  return *translation;
}

Translation& Runtime::next_translation() {
  Link* link = std::exchange(taken_link_, nullptr);
  if (link == nullptr) {
    return translation_at_pc(false);
  }
  const Exit& exit = *link->exit;
  parts_.clock.charge({}, exit.pipeline_state);
  if (link->kind != Link::Kind::kDirect) {
    parts_.cpu.last_branch = exit.block->last().timing;
    return translation_at_pc(link->kind == Link::Kind::kExceptionReturn);
  }
  parts_.cpu.branch(exit.next_address | 1);
  parts_.cpu.set_it_state(exit.next_it_state);
  Translation& next = translation_at_pc(false);
  Translations::connect(*link, next);
  return next;
}

void Runtime::enter(Runtime* self, Block* block) {
  if (!self->parts_.client.enter(*block, self->registers())) {
    self->stop_before(*block, 0);
  }
}

void Runtime::promote(Runtime* self, Block* block) {
  self->parts_.blocks.retire(*block);
  self->stop_before(*block, 0);
}

void Runtime::attend(Runtime* self, Block* block) {
  const Instruction& instruction = block->last();
  self->taken_link_ = nullptr;
  self->findings_.attended = &instruction;
  self->parts_.clock.charge({}, block->key.pipeline_state);
  if (!self->parts_.client.attend(*block, self->registers())) {
    self->stop_at(instruction);
  }
  if (instruction.operation != Operation::kOther &&
      errata::unicorn_would_err(instruction, self->registers(), self->parts_.cpu)) {
    self->findings_.unicorn_would_err = true;
    self->stop_at(instruction);
  }
}

const void* Runtime::resume(Runtime* self, std::uint32_t may_be_exception_return) {
  const void* host_code = self->translation_at_pc(may_be_exception_return != 0).host_code;
  return host_code != nullptr ? host_code : self->translations_.way_out;
}

std::uint32_t Runtime::load(Runtime* self, std::uint32_t address, std::uint32_t size) {
  std::uint32_t value = 0;
  if (!self->parts_.client.transfer(address, size, false, value)) {
    self->stop();
  }
  return value;
}

void Runtime::store(Runtime* self, std::uint32_t address, std::uint32_t size, std::uint32_t value) {
  if (!self->parts_.client.transfer(address, size, true, value)) {
    self->stop();
  }
}

std::uint32_t Runtime::operand_cycles(const Instruction* instruction, std::uint32_t first,
                                      std::uint32_t second) {
  return Pipeline::operand_cycles(*instruction, first, second);
}

const MappedMemory& Runtime::admit(Block& block, std::uint32_t index) {
  const MappedMemory* memory = binder_.admit(block.slots[index], address_of(block.slots[index]));
  if (memory == nullptr) {
    miss(this, &block, index);
  }
  return *memory;
}

std::uint8_t* Runtime::locate(Runtime* self, Block* block, std::uint32_t index) {
  Slot& slot = block->slots[index];
  const MappedMemory& memory = self->admit(*block, index);
  slot.data_offset = self->address_of(slot) - memory.spec.base;
  return memory.bytes + slot.data_offset;
}

void Runtime::open_window(Runtime* self, Block* block, std::uint32_t index, Windows* windows) {
  const Slot& slot = block->slots[index];
  const MappedMemory& memory = self->admit(*block, index);
  (*windows)[self->address_of(slot) / kWindowSpacing % windows->size()] = {
      memory.spec.base, memory.spec.size - slot.instruction.memory.size() + 1, memory.bytes,
      self->parts_.blocks.code().marks(memory), self->parts_.tariff.first_exit_for(memory)};
}

void Runtime::miss(Runtime* self, Block* block, std::uint32_t index) {
  self->binder_.rebind(*block, index, self->address_of(block->slots[index]));
  step(self, block, index);
}

void Runtime::step(Runtime* self, Block* block, std::uint32_t index) {
  self->parts_.client.step_next();
  self->stop_before(*block, index);
}

void Runtime::lack_right(Runtime* self, Block* block, std::uint32_t index) {
  const Slot& slot = block->slots[index];
  self->permissions_.learn(slot.instruction.address, slot.instruction.size);
  if (slot.instruction.memory.beats != 0) {
    self->permissions_.learn(self->address_of(slot), slot.instruction.memory.size());
  }
  step(self, block, index);
}

void Runtime::hand_over(Runtime* self, Block* block, std::uint32_t index) {
  self->parts_.blocks.attend_to(block->slots[index].instruction.address);
  self->stop_before(*block, index);
}

Runtime::RegisterCall& Runtime::add_register_call(Block& block, std::size_t index, unsigned beat) {
  const Slot& slot = block.slots[index];
  const MemoryOperand& access = slot.instruction.memory;
  const std::uint32_t address =
      std::get<binding::OneRegister>(slot.binding).address + beat * access.beat_size;
  Exit& exit = parts_.tariff.exit_on_path(block, index + 1);
  RegisterCall& call = register_calls_.emplace_back(
      RegisterCall{{parts_.bus, *parts_.bus.find_device(address), address, access.beat_size,
                    access.is_store, slot.instruction.address},
                   exit.access_cycle + static_cast<std::int32_t>(beat),
                   &block,
                   &exit});
  call.runtime = this;
  call.guarded.context = &call;
  call.guarded.leave = [](void* context) {
    RegisterCall& left = *static_cast<RegisterCall*>(context);
    left.runtime->take_result(left, left.path.give_up());
  };
  return call;
}

void Runtime::call_register(Runtime* self, RegisterCall* call) {
  self->parts_.origin = Origin(call->slot().instruction);
  Tariff& tariff = self->parts_.tariff;
  const std::int32_t paid = tariff.is_late() ? *tariff.late_cells().cycles_before_end : 0;
  call->path.access.cycle =
      self->parts_.clock.cycles() + static_cast<std::uint64_t>(call->cycle - paid);
  self->take_result(*call, call->path.transfer());
}

void Runtime::charge_late(Tariff* tariff, Exit* exit) { tariff->take_late(*exit); }

void Runtime::conclude_call(Runtime* self, RegisterCall* call) {
  self->take_result(*call, call->path.conclude(call->error));
}

void Runtime::take_result(const RegisterCall& call, const AccessResult& result) {
  if (result.error == nullptr) {
    if (result.stall != 0) {
      parts_.clock.stall(parts_.origin.pc, result.stall);
    }
    return;
  }
  const Instruction& instruction = call.slot().instruction;
  const MemoryOperand& access = instruction.memory;
  if (access.is_store && access.writes_back) {
    // A store's transfers are made after the rest of it.
    registers()[access.base] =
        std::get<binding::OneRegister>(call.slot().binding).address - access.offset;
  }
  parts_.tariff.take_path(*call.block, call.exit->length);
  parts_.client.bus_error(instruction, call.path.address(), result.error);
  stop_at(instruction);
}

}  // namespace srsim
