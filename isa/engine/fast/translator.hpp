#pragma once

#include <cstddef>
#include <cstdint>

#include "srsim/isa/engine/fast/emitter.hpp"
#include "srsim/isa/engine/fast/runtime.hpp"

namespace srsim {

/// Takes the place of Unicorn's translation loop. Unicorn still translates each instruction; this
/// decides where blocks end, and adds the code that counts them.
class Translator {
 public:
  Translator(const EngineParts& parts, const qemu::Instance& unicorn, Runtime& runtime)
      : parts_(parts), unicorn_(unicorn), runtime_(runtime) {}

  void translate(const qemu::TranslatorOps& ops, qemu::Disassembly& state,
                 qemu::Translation& translation);
  /// Makes an access that the core does not observe take the slow path unless it is aligned.
  unsigned adjust_access(unsigned operation) const;
  /// Emits the jump to the guest's PC. False if Unicorn is to emit its own, slower one.
  bool emit_jump();

 private:
  /// False if Unicorn ended the block before its last instruction.
  bool emit_block(const qemu::TranslatorOps& ops, qemu::Disassembly& state);
  void emit_known_jump();

  const EngineParts& parts_;
  const qemu::Instance& unicorn_;
  Runtime& runtime_;
  std::size_t code_pages_ = 0;

  qemu::Translation* translation_ = nullptr;
  Block* block_ = nullptr;
  /// Those of the translation that follows the instructions so far.
  std::uint32_t flags_ = 0;
  bool observed_ = false;
  bool branch_pending_ = false;
};

}  // namespace srsim
