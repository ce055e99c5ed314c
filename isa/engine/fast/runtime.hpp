#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "srsim/isa/engine/engine.hpp"
#include "srsim/isa/engine/fast/internals.hpp"

namespace srsim {

/// What generated code calls. To stop the guest these jump out of Unicorn's loop, so no frame on
/// their way holds an object with a destructor.
class Runtime {
 public:
  /// Where a branch through a register led before.
  struct KnownJump {
    std::uint64_t key = 0;
    const std::byte* host_code = nullptr;
  };
  static constexpr std::uint32_t kKnownJumps = 4096;

  Runtime(const EngineParts& parts, const qemu::Instance& unicorn)
      : parts_(parts), unicorn_(unicorn) {}

  static void enter(Runtime* self, Block* block);
  static void observe(Runtime* self, Block* block, std::uint64_t condition_holds);
  /// Stops before an instruction that the core must observe from now on.
  [[noreturn]] static void retreat_to(Runtime* self, Block* block, const Instruction* instruction);
  /// The low half of `key` is the target with its Thumb bit.
  static const std::byte* find_jump(Runtime* self, std::uint64_t key);

  /// Unicorn's slow path: a miss in its TLB, an unaligned access, or a store to a page with code.
  std::uint32_t load(std::uint32_t address, unsigned size, unsigned operation,
                     std::uintptr_t host_pc);
  void store(std::uint32_t address, unsigned size, std::uint32_t value, unsigned operation,
             std::uintptr_t host_pc);

  /// Leaves the guest where its registers say.
  [[noreturn]] void stop();
  /// In the order of translation.
  void note_translation(const std::byte* host_code, Block& block);
  void forget(AddressRange code);
  const KnownJump* known_jumps() const { return known_jumps_.data(); }

 private:
  [[noreturn]] void stop_before(const Instruction& instruction);
  [[noreturn]] void retreat(std::uint32_t address, std::uintptr_t host_pc);
  std::uint32_t transfer(std::uint32_t address, unsigned size, bool is_write, std::uint32_t value);
  void fill_tlb(std::uint32_t address, unsigned operation);

  const EngineParts parts_;
  const qemu::Instance& unicorn_;
  std::vector<std::pair<const std::byte*, Block*>> translations_;
  std::array<KnownJump, kKnownJumps> known_jumps_{};
};

}  // namespace srsim
