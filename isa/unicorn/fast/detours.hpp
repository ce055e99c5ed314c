#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <utility>

#include "srsim/isa/unicorn/fast/owed_flags.hpp"
#include "srsim/isa/unicorn/fast/runtime.hpp"

namespace srsim {

/// The code of a block that seldom runs, which is emitted after its path. Each first settles
/// the flags that the path owes where it is added.
class Detours {
 public:
  using Body = std::function<void(Emitter&)>;
  /// One of the runtime's ways to give up before the instruction of a slot.
  using GiveUp = void (*)(Runtime*, Block*, std::uint32_t index);

  Detours(const qemu::Instance& unicorn, Runtime& runtime, Block& block, const OwedFlags& flags)
      : unicorn_(unicorn), runtime_(runtime), block_(block), flags_(flags) {}

  /// Returns the label that leads there. The body must end in a jump, or in a call that does not
  /// return.
  qemu::Label* add(Body body) {
    return detours_.emplace_back(Detour{Emitter(unicorn_).new_label(), flags_, std::move(body)})
        .label;
  }
  qemu::Label* add(GiveUp give_up, std::uint32_t index) {
    return add([this, give_up, index](Emitter& emit) {
      emit.call(give_up, emit.pointer(&runtime_), emit.pointer(&block_), emit.word(index));
    });
  }

  /// When the path has ended, and owes nothing.
  void emit_all() {
    for (std::size_t i = 0; i < detours_.size(); ++i) {  // a body may add more
      auto& [label, flags, body] = detours_[i];
      Emitter emit(unicorn_);
      emit.place(label);
      flags.settle(emit);
      body(emit);
    }
  }

 private:
  struct Detour {
    qemu::Label* label;
    OwedFlags flags;
    Body body;
  };

  const qemu::Instance& unicorn_;
  Runtime& runtime_;
  Block& block_;
  const OwedFlags& flags_;
  std::deque<Detour> detours_;
};

}  // namespace srsim
