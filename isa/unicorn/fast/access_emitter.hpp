#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "srsim/isa/unicorn/fast/detours.hpp"

namespace srsim {

/// The access's lowest address, less `base`.
Emitter::Word emit_address(Emitter& emit, const MemoryOperand& access, std::uint32_t base = 0);

/// Emits one instruction's access as its binding says: a guard, and then each transfer that Unicorn
/// asks for. Unless the core attends to the instruction, Unicorn's addresses are ignored, and its
/// transfers go one after the other to the bytes that the guard has admitted, and to no others.
class AccessEmitter final : public qemu::TransferHooks {
 public:
  AccessEmitter(const EngineParts& parts, const qemu::Instance& unicorn, Runtime& runtime,
                Detours& detours, OwedFlags& flags, Block& block, std::uint32_t index);

  /// Before the instruction, unless it is attended. Emits nothing if it makes no access.
  void emit_guard();
  /// After the guard of an access that is priced by its address: which of the block's exits it
  /// takes.
  Emitter::Word exit_number() const { return exit_number_; }
  /// After the instruction, if it was as decoded.
  void emit_stores_to_device();
  /// After the instruction. False if Unicorn's transfers were not the decoder's.
  bool was_as_decoded() const { return !surprised_ && (!guarded_ || done_ == access_.size()); }

  void load(qemu::Temp* value, qemu::Temp* address, qemu::MemoryOperation operation) override;
  void store(qemu::Temp* value, qemu::Temp* address, qemu::MemoryOperation operation) override;
  void store_if_unchanged(qemu::Temp* old, qemu::Temp* address, qemu::Temp* expected,
                          qemu::Temp* value, qemu::MemoryOperation operation) override;

 private:
  using Word = Emitter::Word;

  qemu::Label* miss();
  void guard_one_memory(const MappedMemory& memory, bool may_be_unaligned);
  void note_offset(Word offset);
  void guard_by_window();
  void guard_register(std::uint32_t address);
  void emit_call(Runtime::RegisterCall& call);
  void guard_code(Emitter::Place marks, Word offset, bool may_be_unaligned);
  /// False if the guard has not admitted such a transfer.
  bool expects(unsigned size, bool is_store);
  Word load_word(Word address, unsigned size, bool is_signed);
  void store_word(Word address, unsigned size, Word value);

  Emitter emit_;
  const EngineParts& parts_;
  const qemu::Instance& unicorn_;
  const CodeMap& code_ = parts_.blocks.code();
  Runtime& runtime_;
  Detours& detours_;
  OwedFlags& flags_;
  Block& block_;
  std::uint32_t index_;
  const Slot& slot_ = block_.slots[index_];
  const MemoryOperand& access_ = slot_.instruction.memory;

  qemu::Label* miss_ = nullptr;
  bool guarded_ = false;
  bool surprised_ = false;
  /// The bytes, if they are in memory; and how many have been transferred.
  std::optional<Emitter::Place> bytes_;
  std::uint32_t done_ = 0;
  /// By transfer, if they go to a device.
  std::vector<Runtime::RegisterCall*> calls_;
  Word exit_number_;
};

}  // namespace srsim
