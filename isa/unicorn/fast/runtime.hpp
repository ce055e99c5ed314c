#pragma once

#include <array>
#include <cstdint>
#include <deque>

#include "srsim/isa/blocks/binder.hpp"
#include "srsim/isa/unicorn/engine.hpp"
#include "srsim/isa/unicorn/fast/hooks.hpp"
#include "srsim/isa/unicorn/fast/owed_flags.hpp"
#include "srsim/isa/unicorn/fast/permission_cache.hpp"
#include "srsim/isa/unicorn/fast/translations.hpp"
#include "srsim/memmap/register_path.hpp"
#include "srsim/plugin/host/guard.hpp"

namespace srsim {

/// What generated code calls. While a block runs, the clock stands at its start, plus stalls and
/// what `Slot::paid` counts.
/// To stop the guest these jump out of Unicorn's loop, so no frame on their way holds an object
/// with a destructor.
class Runtime {
 public:
  /// The memory that an instruction which is not bound to one has reached in some part of the
  /// address space.
  struct Window {
    std::uint32_t base = 0;
    /// The access fits if it starts less than this far from the base.
    std::uint32_t starts = 0;
    std::uint8_t* bytes = nullptr;
    const std::uint8_t* code_marks = nullptr;
    std::uint32_t first_exit = 0;
  };
  /// Flash, SRAM and the memories between them each get their own.
  static constexpr std::uint32_t kWindowSpacing = 1U << 28;
  using Windows = std::array<Window, 4>;

  /// One transfer of an instruction that is bound to a device.
  struct RegisterCall {
    RegisterPath path;
    /// From the block's start. With late prices, from the instruction's first transfer.
    std::int32_t cycle;
    Block* block;
    /// The one after the instruction.
    Exit* exit;
    /// What the handler returned, if generated code has called that.
    const char* error = nullptr;
    /// For a path that is guarded. It ends the access as one that has failed.
    guard::Call guarded{};
    Runtime* runtime = nullptr;

    const Slot& slot() const { return block->slots[exit->length - 1]; }
  };

  /// Why `Cpu::start` has returned, where Unicorn cannot tell.
  struct Findings {
    bool is_exception_return = false;
    /// The last instruction that the core has attended to.
    const Instruction* attended = nullptr;
    bool unicorn_would_err = false;
  };

  Runtime(const EngineParts& parts, const qemu::Instance& unicorn, Translations& translations)
      : parts_(parts), unicorn_(unicorn), translations_(translations) {}

  /// Before `Cpu::start`. Throws Error.
  void begin(Attention least);
  const Findings& findings() const { return findings_; }
  /// The translation that runs next, after the link that was taken last. Stops if there is none.
  Translation& next_translation();
  /// Before the instruction of `slots[index]`, with those before it charged.
  [[noreturn]] void stop_before(Block& block, std::size_t index);

  /// Generated code stores here each link that it takes.
  Link** taken_link() { return &taken_link_; }
  /// Holds the address of the running thread's `guard::innermost_call`.
  const void* innermost_call_cell() const { return &innermost_call_; }
  OwedFlags::Cells& kept_operands() { return kept_operands_; }
  PermissionCache& permissions() { return permissions_; }
  Windows& add_windows() { return windows_.emplace_back(); }
  RegisterCall& add_register_call(Block& block, std::size_t index, unsigned beat);

  // The rest is called by generated code alone.

  /// The block lacks budget, or has a probe or a breakpoint.
  static void enter(Runtime* self, Block* block);
  /// A cold block has run often enough.
  [[noreturn]] static void promote(Runtime* self, Block* block);
  static void attend(Runtime* self, Block* block);
  /// After an attended instruction. Returns the code to go on with.
  static const void* resume(Runtime* self, std::uint32_t may_be_exception_return);
  /// The transfers of an attended instruction.
  static std::uint32_t load(Runtime* self, std::uint32_t address, std::uint32_t size);
  static void store(Runtime* self, std::uint32_t address, std::uint32_t size, std::uint32_t value);
  static std::uint32_t operand_cycles(const Instruction* instruction, std::uint32_t first,
                                      std::uint32_t second);

  /// In a cold block. Returns the host's bytes for the access of `slots[index]`, or misses.
  static std::uint8_t* locate(Runtime* self, Block* block, std::uint32_t index);
  /// Gives the access a window, or misses.
  static void open_window(Runtime* self, Block* block, std::uint32_t index, Windows* windows);
  /// The access is not as its binding says. Rebinds it, and has it run as a single step.
  [[noreturn]] static void miss(Runtime* self, Block* block, std::uint32_t index);
  /// The instruction is to run as a single step, this once.
  [[noreturn]] static void step(Runtime* self, Block* block, std::uint32_t index);
  /// The permission cache does not allow the instruction, or does not know yet.
  [[noreturn]] static void lack_right(Runtime* self, Block* block, std::uint32_t index);
  /// The instruction is to be attended from now on.
  [[noreturn]] static void hand_over(Runtime* self, Block* block, std::uint32_t index);
  /// Makes the transfer, whose value is in its path.
  static void call_register(Runtime* self, RegisterCall* call);
  static void charge_late(Tariff* tariff, Exit* exit);
  /// After a handler has given an error or a stall.
  static void conclude_call(Runtime* self, RegisterCall* call);

 private:
  std::uint32_t* registers() const { return &unicorn_.word_at(unicorn_.registers_offset); }
  std::uint32_t address_of(const Slot& slot) const {
    return slot.instruction.memory.lowest_address(registers());
  }
  const MappedMemory& admit(Block& block, std::uint32_t index);
  Translation& translation_at_pc(bool may_be_exception_return);
  void take_result(const RegisterCall& call, const AccessResult& result);
  [[noreturn]] void stop_at(const Instruction& instruction);
  [[noreturn]] void stop();

  const EngineParts parts_;
  const qemu::Instance& unicorn_;
  const qemu::Layout& layout_ = qemu::known_layout();
  Translations& translations_;
  Binder binder_{parts_.bus, parts_.blocks, parts_.tariff};
  PermissionCache permissions_{parts_.mpu, parts_.blocks};
  Link* taken_link_ = nullptr;
  guard::Call** innermost_call_ = nullptr;
  OwedFlags::Cells kept_operands_{};
  Attention attention_ = Attention::kUsual;
  Findings findings_;
  std::deque<Windows> windows_;
  std::deque<RegisterCall> register_calls_;
};

}  // namespace srsim
