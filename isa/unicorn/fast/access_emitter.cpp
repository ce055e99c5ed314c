#include "srsim/isa/unicorn/fast/access_emitter.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>

#include "srsim/isa/unicorn/fast/late_charge.hpp"

namespace srsim {
namespace {

using Condition = Emitter::Condition;
using Window = Runtime::Window;

constexpr unsigned kWordSize = sizeof(std::uint32_t);

constexpr std::uint32_t low_bytes(unsigned size) { return ~0U >> 8 * (kWordSize - size); }

}  // namespace

Emitter::Word emit_address(Emitter& emit, const MemoryOperand& access, std::uint32_t base) {
  Emitter::Word sum = emit.word(access.offset - base);
  if (access.base < kPc) {
    sum = emit.add(emit.guest_register(access.base), sum);
  }
  if (access.index < kPc) {
    sum = emit.add(sum, emit.multiply(emit.guest_register(access.index), 1U << access.shift));
  }
  return sum;
}

AccessEmitter::AccessEmitter(const EngineParts& parts, const qemu::Instance& unicorn,
                             Runtime& runtime, Detours& detours, OwedFlags& flags, Block& block,
                             std::uint32_t index)
    : emit_(unicorn),
      parts_(parts),
      unicorn_(unicorn),
      runtime_(runtime),
      detours_(detours),
      flags_(flags),
      block_(block),
      index_(index) {}

qemu::Label* AccessEmitter::miss() {
  return miss_ != nullptr ? miss_ : miss_ = detours_.add(Runtime::miss, index_);
}

void AccessEmitter::emit_guard() {
  guarded_ = true;
  if (access_.beats == 0) {
    return;
  }
  const auto* one = std::get_if<binding::OneMemory>(&slot_.binding);
  const auto* any = std::get_if<binding::AnyMemory>(&slot_.binding);
  if (const auto* bound = std::get_if<binding::OneRegister>(&slot_.binding)) {
    guard_register(bound->address);
  } else if (block_.tier == Block::Tier::kCold && any == nullptr) {
    bytes_ = {emit_.call(Runtime::locate, emit_.pointer(&runtime_), emit_.pointer(&block_),
                         emit_.word(index_))};
  } else if (one != nullptr) {
    guard_one_memory(*one->memory, false);
  } else if (any != nullptr && any->only != nullptr) {
    guard_one_memory(*any->only, true);
  } else {
    guard_by_window();
  }
  if (bytes_ && slot_.instruction.operation == Operation::kStoreExclusive) {
    bytes_ = emit_.keep(*bytes_);  // Unicorn's STREX has branches
  }
}

/// Misses unless the access lies wholly in the memory, and is aligned if it must be.
void AccessEmitter::guard_one_memory(const MappedMemory& memory, bool may_be_unaligned) {
  const Word offset = emit_address(emit_, access_, memory.spec.base);
  const std::uint32_t step = may_be_unaligned ? 1 : access_.beat_size;
  const std::uint32_t starts = (memory.spec.size - access_.size()) / step + 1;
  emit_.jump_if(emit_.divide_exactly(offset, step), Condition::kNotBelow, emit_.word(starts),
                miss());
  if (access_.is_store && code_.has_held_code(memory)) {
    guard_code(emit_.at(code_.marks(memory)), offset, may_be_unaligned);
  }
  if (may_be_unaligned) {
    exit_number_ = emit_.add(emit_.remainder(offset, access_.beat_size),
                             emit_.word(parts_.tariff.first_exit_for(memory)));
  }
  note_offset(offset);
  bytes_ = emit_.offset(emit_.at(memory.bytes), offset);
}

/// Tells a late price how far into its memory a load reads, if that can matter.
void AccessEmitter::note_offset(Word offset) {
  const bool may_matter = std::holds_alternative<binding::AnyMemory>(slot_.binding)
                              ? parts_.tariff.is_late()
                              : block_.pipeline->memories()[slot_.outcome.memory].data.has_buffer;
  if (may_matter && !access_.is_store) {
    emit_.store(emit_.at(&slot_.data_offset), offset);
  }
}

/// Picks a window by the address's top bits. If the access lies outside it, has the runtime open
/// another, and starts again.
void AccessEmitter::guard_by_window() {
  Runtime::Windows& windows = runtime_.add_windows();
  qemu::Label* again = emit_.new_label();
  qemu::Label* outside = detours_.add(
      [&runtime = runtime_, &block = block_, index = index_, &windows, again](Emitter& emit) {
        emit.call(Runtime::open_window, emit.pointer(&runtime), emit.pointer(&block),
                  emit.word(index), emit.pointer(&windows));
        emit.jump(again);
      });
  emit_.place(again);
  const Word address = emit_address(emit_, access_);
  const Word misalignment = emit_.remainder(address, access_.beat_size);
  const bool varies = std::holds_alternative<binding::AnyMemory>(slot_.binding);
  const bool may_be_unaligned = varies && !access_.must_align;
  if (!may_be_unaligned) {
    emit_.jump_unless_zero(misalignment, miss());
  }
  const Emitter::Place window =
      emit_.element(windows.data(), emit_.remainder(emit_.divide(address, Runtime::kWindowSpacing),
                                                    std::tuple_size_v<Runtime::Windows>));
  const Word offset = emit_.subtract(address, emit_.load(window + offsetof(Window, base)));
  emit_.jump_if(offset, Condition::kNotBelow, emit_.load(window + offsetof(Window, starts)),
                outside);
  if (access_.is_store) {
    guard_code({emit_.load_wide(window + offsetof(Window, code_marks))}, offset, may_be_unaligned);
  }
  note_offset(offset);
  bytes_ = emit_.offset({emit_.load_wide(window + offsetof(Window, bytes))}, offset);
  if (varies) {
    exit_number_ = emit_.add(emit_.load(window + offsetof(Window, first_exit)), misalignment);
  }
}

/// Misses if any word that the store may touch holds code.
void AccessEmitter::guard_code(Emitter::Place marks, Word offset, bool may_be_unaligned) {
  const Emitter::Place first = emit_.offset(marks, emit_.divide(offset, CodeMap::kBytesPerMark));
  const unsigned count = access_.beats + (may_be_unaligned && access_.beat_size > 1 ? 1U : 0U);
  Word any = emit_.word(0);
  for (unsigned seen = 0; seen < count;) {
    const unsigned at_once = std::min(std::bit_floor(count - seen), kWordSize);
    any = emit_.either(any, emit_.load(first + seen, at_once));
    seen += at_once;
  }
  emit_.jump_unless_zero(any, miss());
}

/// Misses at any other address. A load's transfers are made before the rest of it, and a store's
/// after, since none of Unicorn's values would outlive the labels in a call.
void AccessEmitter::guard_register(std::uint32_t address) {
  emit_.jump_if(emit_address(emit_, access_, access_.offset), Condition::kNotEqual,
                emit_.word(address - access_.offset), miss());
  for (unsigned beat = 0; beat < access_.beats; ++beat) {
    calls_.push_back(&runtime_.add_register_call(block_, index_, beat));
    if (!access_.is_store) {
      emit_.store(emit_.at(&calls_.back()->path.access.value), emit_.word(0));
      emit_call(*calls_.back());
    }
  }
}

void AccessEmitter::emit_stores_to_device() {
  for (std::size_t beat = 0; access_.is_store && beat < calls_.size(); ++beat) {
    emit_call(*calls_[beat]);
  }
}

/// Calls the register's handler, if the budget lasts beyond the transfer, as then no event is due.
/// The runtime takes the long way over the bus otherwise, and deals with errors and stalls.
void AccessEmitter::emit_call(Runtime::RegisterCall& call) {
  Emitter emit(unicorn_);
  RegisterPath& path = call.path;
  const bool is_late = parts_.tariff.is_late();
  if (is_late && call.cycle == 0) {
    emit_late_charge(emit, detours_, parts_, *call.exit);
  }
  // A pipelined transfer may lie before its block, and so before an event that has run.
  const bool may_lie_before =
      is_late ? index_ == 0 && slot_.instruction.memory.beats == 1 : call.cycle < 0;
  const bool goes_over_bus = !path.handler || may_lie_before;
  if (goes_over_bus || path.is_guarded) {
    flags_.settle(emit);  // a refusal or a crash stops the guest without a detour
  }
  if (goes_over_bus) {
    emit.call(Runtime::call_register, emit.pointer(&runtime_), emit.pointer(&call));
    return;
  }
  qemu::Label* done = emit.new_label();
  const auto through = [&](void (*function)(Runtime*, Runtime::RegisterCall*)) {
    return detours_.add([&runtime = runtime_, &call, function, done](Emitter& detour) {
      detour.call(function, detour.pointer(&runtime), detour.pointer(&call));
      detour.jump(done);
    });
  };
  const Clock::Cells clock = parts_.clock.cells();
  const Word to_transfer = emit.word(meter::word_for({0, std::uint64_t(call.cycle)}));
  Word left = emit.subtract(emit.load(emit.at(clock.meter)), to_transfer);
  // The block's own tests of the budget have seen to all that comes before its last instruction.
  if (is_late || access_.beats > 1 || call.cycle >= std::int64_t{block_.slots.back().start_cycle}) {
    emit.jump_if(left, Condition::kLess, emit.word(meter::word_for({0, 1})),
                 through(Runtime::call_register));
  }
  if (is_late) {  // the meter stands at the instruction's end
    left = emit.add(left,
                    emit.multiply(emit.load(emit.at(parts_.tariff.late_cells().cycles_before_end)),
                                  meter::word_for({0, 1})));
  }
  emit.store(emit.at(&path.access.cycle),
             emit.subtract(emit.load_wide(emit.at(clock.end_cycle)),
                           emit.widen(emit.divide(left, meter::word_for({0, 1})))));
  emit.store(emit.at(&parts_.origin.pc), emit.word(slot_.instruction.address));
  const auto set_innermost_call = [&](const guard::Call* innermost) {
    if (path.is_guarded) {
      emit.store({emit.load_wide(emit.at(runtime_.innermost_call_cell()))},
                 emit.pointer(innermost));
    }
  };
  set_innermost_call(&call.guarded);
  const Emitter::Wide error = emit.call(path.handler->call, emit.pointer(path.handler->context),
                                        emit.pointer(&path.access));
  set_innermost_call(nullptr);
  emit.increment(emit.at(path.count));
  emit.store(emit.at(&call.error), error);
  emit.jump_if(emit.add(error, emit.widen(emit.load(emit.at(&path.access.stall)))),
               Condition::kNotEqual, emit.wide(0), through(Runtime::conclude_call));
  emit.place(done);
}

bool AccessEmitter::expects(unsigned size, bool is_store) {
  surprised_ = surprised_ || (guarded_ && (size != access_.beat_size || done_ >= access_.size() ||
                                           is_store != access_.is_store));
  return !surprised_;
}

Emitter::Word AccessEmitter::load_word(Word address, unsigned size, bool is_signed) {
  if (bytes_) {
    return emit_.load(*bytes_ + done_, size, is_signed);
  }
  if (guarded_) {
    return emit_.load(emit_.at(&calls_[done_ / size]->path.access.value), size, is_signed);
  }
  const Word value = emit_.call(Runtime::load, emit_.pointer(&runtime_), address, emit_.word(size));
  return is_signed && size < kWordSize ? emit_.sign_extend(value, size) : value;
}

void AccessEmitter::store_word(Word address, unsigned size, Word value) {
  if (bytes_) {
    emit_.store(*bytes_ + done_, value, size);
  } else if (guarded_) {
    emit_.store(emit_.at(&calls_[done_ / size]->path.access.value),
                emit_.mask(value, low_bytes(size)));
  } else {
    emit_.call(Runtime::store, emit_.pointer(&runtime_), address, emit_.word(size), value);
  }
}

void AccessEmitter::load(qemu::Temp* value, qemu::Temp* address, qemu::MemoryOperation operation) {
  const unsigned size = std::min(operation.size(), kWordSize);
  std::vector<Word> words;
  for (unsigned offset = 0; offset < operation.size() && expects(size, false); offset += size) {
    words.push_back(
        load_word(emit_.add(Word{address}, emit_.word(offset)), size, operation.is_signed()));
    done_ += size;
  }
  if (words.size() == 2) {
    emit_.assign(Emitter::Wide{value}, emit_.join(words[0], words[1]));
  } else if (!surprised_) {
    emit_.assign(Word{value}, words.front());
  }
}

void AccessEmitter::store(qemu::Temp* value, qemu::Temp* address, qemu::MemoryOperation operation) {
  const unsigned size = std::min(operation.size(), kWordSize);
  const std::array<Word, 2> words =
      operation.size() > size ? emit_.split({value}) : std::array{Word{value}, Word{}};
  for (unsigned offset = 0; offset < operation.size() && expects(size, true); offset += size) {
    store_word(emit_.add(Word{address}, emit_.word(offset)), size, words[offset / size]);
    done_ += size;
  }
}

// An exclusive access is never bound to a device, and the core itself makes one that goes to one.
void AccessEmitter::store_if_unchanged(qemu::Temp* old, qemu::Temp* address, qemu::Temp* expected,
                                       qemu::Temp* value, qemu::MemoryOperation operation) {
  const unsigned size = operation.size();
  surprised_ = surprised_ || (guarded_ && !bytes_);
  if (expects(size, true)) {
    const Word present = load_word({address}, size, false);
    const Word wanted = emit_.mask({expected}, low_bytes(size));
    store_word({address}, size, emit_.select_if_equal(present, wanted, {value}, present));
    emit_.assign(Word{old}, present);
    done_ += size;
  }
}

}  // namespace srsim
