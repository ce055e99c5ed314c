#include "srsim/isa/elf/backtrace.hpp"

#include <optional>
#include <utility>

#include "srsim/isa/decode/exception_frame.hpp"
#include "srsim/isa/elf/debug/debug_info.hpp"
#include "srsim/isa/elf/debug/frame_rule.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim {
namespace {

/// Walks outward from the innermost frame. It stops sooner than show a frame that it doubts.
class Unwinder {
 public:
  Unwinder(const Program& program, const Bus& bus, const CoreRegisters& registers,
           std::uint32_t psp)
      : program_(program), bus_(bus), registers_(registers), psp_(psp) {}

  StackFrame describe() const {
    StackFrame frame;
    frame.pc = registers_[kPc];
    if (const Symbol* function = program_.function_at(place())) {
      frame.function = function->name;
    }
    if (std::optional<SourceLine> line = program_.line_at(place())) {
      frame.file = std::move(line->file);
      frame.line = line->line;
    }
    return frame;
  }

  bool move_to_caller() {
    const std::optional<elf::FrameRule> rule = find_rule();
    // LR is lost at a call, so only a function that was stopped can have left it unsaved.
    if (!rule || (at_return_address_ && !rule->saved_at[kLr])) {
      return false;
    }
    const std::uint32_t caller_sp = registers_[rule->base] + rule->offset;
    if (caller_sp < registers_[kSp]) {
      return false;
    }
    for (unsigned n = 0; n < kPc; ++n) {
      if (const auto& offset = rule->saved_at[n]; offset && !restore(n, caller_sp + *offset)) {
        return false;
      }
    }
    registers_[kSp] = caller_sp;
    const std::uint32_t link = registers_[kLr];
    if (const ExcReturn kind{link}; kind.is_valid()) {
      return leave_exception(kind);
    }
    registers_[kPc] = link & ~1U;
    at_return_address_ = true;
    return link % 2 == 1 && elf::follows_call(bus_, registers_[kPc]);
  }

 private:
  /// An address within the frame's current instruction. A return address lies after it.
  std::uint32_t place() const { return registers_[kPc] - (at_return_address_ ? 2 : 0); }

  bool restore(unsigned n, std::uint32_t address) {
    const std::optional<std::uint32_t> value = peek_word(bus_, address);
    registers_[n] = value.value_or(0);
    return value.has_value();
  }

  std::optional<elf::FrameRule> find_rule() const {
    if (std::optional<elf::FrameRule> rule = program_.debug_info(place()).frame_at(place())) {
      return rule;
    }
    const std::uint32_t pc = registers_[kPc];
    if (!at_return_address_ && (!program_.holds_code(pc) || pc == 0)) {
      return elf::FrameRule{};  // a call through a wild pointer has pushed nothing
    }
    if (const Symbol* function = program_.function_at(place())) {
      return elf::rule_from_prologue(bus_, function->address, pc);
    }
    // With no symbols, the call that set LR may show where this function starts.
    constexpr std::uint32_t kNearby = 256;
    const auto callee = elf::callee_before(bus_, registers_[kLr] & ~1U);
    if (!at_return_address_ && callee && pc - *callee < kNearby) {
      return elf::rule_from_prologue(bus_, *callee, pc);
    }
    return std::nullopt;
  }

  /// Undoes an exception entry.
  bool leave_exception(ExcReturn kind) {
    if (kind.to_process_stack() && std::exchange(left_handlers_, true)) {
      return false;
    }
    const std::uint32_t frame = kind.to_process_stack() ? psp_ : registers_[kSp];
    const auto word = [frame](std::size_t n) { return frame + static_cast<std::uint32_t>(4 * n); };
    for (std::size_t i = 0; i < kStackedRegisters.size(); ++i) {
      if (!restore(kStackedRegisters[i], word(i))) {
        return false;
      }
    }
    if (!restore(kPc, word(kStackedPc))) {
      return false;
    }
    const bool was_padded =
        (peek_word(bus_, word(kStackedXpsr)).value_or(0) & kFrameWasPadded) != 0;
    registers_[kSp] = frame + frame_size(kind.has_extended_frame()) + (was_padded ? 4 : 0);
    registers_[kPc] &= ~1U;
    at_return_address_ = false;
    return true;
  }

  const Program& program_;
  const Bus& bus_;
  CoreRegisters registers_;
  std::uint32_t psp_;
  bool at_return_address_ = false;
  bool left_handlers_ = false;
};

}  // namespace

std::vector<StackFrame> unwind_stack(const Program& program, const Bus& bus,
                                     const CoreRegisters& registers, std::uint32_t psp) {
  Unwinder unwinder(program, bus, registers, psp);
  std::vector<StackFrame> frames;
  do {
    frames.push_back(unwinder.describe());
  } while (frames.size() < kMaxStackFrames && unwinder.move_to_caller());
  return frames;
}

}  // namespace srsim
