// The reference engine: one code hook, and nothing but Unicorn's public interface.

#include <algorithm>
#include <bit>
#include <deque>
#include <utility>

#include "srsim/isa/unicorn/check.hpp"
#include "srsim/isa/unicorn/engine.hpp"
#include "srsim/isa/unicorn/errata.hpp"

namespace srsim {
namespace {

bool flags_satisfy(unsigned condition, std::uint32_t xpsr) {
  const bool n = (xpsr >> 31 & 1) != 0;
  const bool z = (xpsr >> 30 & 1) != 0;
  const bool c = (xpsr >> 29 & 1) != 0;
  const bool v = (xpsr >> 28 & 1) != 0;
  const std::array<bool, 7> even{z, c, n, v, c && !z, n == v, n == v && !z};
  return condition >= kAlways || even[condition / 2] != (condition % 2 == 1);
}

/// Unicorn neither announces the instructions of an IT block whose condition fails, nor stops
/// inside one. So this engine walks IT blocks itself, and has Unicorn run one instruction at a
/// time.
class PlainEngine final : public Engine {
 public:
  explicit PlainEngine(const EngineParts& parts) : parts_(parts), cpu_(parts.cpu) {
    cpu_.open();
    map_gaps();
    add_hook(cpu_.handle(), UC_HOOK_CODE, on_instruction, this);
    add_hook(cpu_.handle(), UC_HOOK_BLOCK, on_translation_start, this);
  }

  CpuStop run(Attention /*least*/) override {
    for (const AddressRange code : parts_.blocks.take_stale().overwritten) {
      cpu_.drop_translations(code.address, code.size);
    }
    const CpuStop stop = run_until_stopped();
    finish_instruction(cpu_.pc());
    if (const Instruction* instruction = std::exchange(by_hand_, nullptr)) {
      instruction->memory.beats != 0 ? move_floats(*instruction)
                                     : errata::run_in_place_of_unicorn(*instruction, cpu_);
    }
    return stop;
  }

 private:
  struct Gap {
    PlainEngine* engine;
    std::uint32_t base;
  };

  Block* block_at(std::uint32_t address, std::uint8_t it_state) {
    finish_instruction(address);
    return parts_.blocks.find({address, parts_.clock.pipeline_state(), it_state, Attention::kEach});
  }

  CpuStop run_until_stopped() {
    for (;;) {
      const std::uint8_t it_state = cpu_.it_state();
      Block* block = block_at(cpu_.pc(), it_state);
      if (block == nullptr) {
        return CpuStop::kOther;
      }
      const bool by_hand = it_state != 0 || block->last().role == Role::kIt;
      paused_for_it_ = false;
      const CpuStop stop = by_hand ? step(*block) : cpu_.start();
      if (!paused_for_it_) {
        return stop;
      }
    }
  }

  /// Once the last instruction has run, and has gone to `pc`.
  void finish_instruction(std::uint32_t pc) {
    if (std::exchange(sp_may_be_misaligned_, false)) {
      cpu_.set_reg(kSp, cpu_.reg(kSp));
    }
    if (const auto place = std::exchange(branch_to_note_, std::nullopt)) {
      parts_.clock.note(*place, cpu_.reg(kSp), pc);
    }
  }

  /// Whatever is not memory may be a device.
  void map_gaps() {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> taken{{1ULL << 32, 0}};
    for (const MappedMemory& memory : parts_.bus.memories()) {
      taken.emplace_back(memory.spec.base, memory.spec.size);
    }
    std::ranges::sort(taken);
    std::uint64_t from = 0;
    for (const auto& [base, size] : taken) {
      if (base > from) {
        Gap& gap = gaps_.emplace_back(Gap{this, static_cast<std::uint32_t>(from)});
        check_unicorn(uc_mmio_map(cpu_.handle(), from, base - from, on_read, &gap, on_write, &gap));
      }
      from = base + size;
    }
  }

  /// Shows the instruction to the core. Nothing if it must not run; else whether its condition
  /// holds.
  std::optional<bool> announce(Block& block) {
    const Slot& slot = block.slots.front();
    const Instruction& instruction = slot.instruction;
    unsigned wanted =
        register_bit(kSp) | register_bit(kLr) | register_bit(instruction.tested_register);
    if (instruction.memory.beats != 0 || instruction.first_operand != kNoRegister ||
        instruction.operation != Operation::kOther) {
      wanted |= instruction.registers_read | instruction.registers_written;
    }
    CoreRegisters registers{};
    for (wanted &= 0x7FFF; wanted != 0; wanted &= wanted - 1) {
      const auto number = static_cast<unsigned>(std::countr_zero(wanted));
      registers[number] = cpu_.reg(number);
    }
    const bool holds =
        instruction.tested_register != kNoRegister
            ? (registers[instruction.tested_register] == 0) == instruction.branches_if_zero
            : instruction.condition == kAlways || flags_satisfy(instruction.condition, cpu_.xpsr());
    if (!parts_.client.enter(block, registers.data())) {
      return std::nullopt;
    }
    parts_.lowest_sp = std::min(parts_.lowest_sp, registers[kSp]);
    if (!holds) {
      parts_.tariff.take(parts_.tariff.exit(block, 1, slot.skipped));
      return false;
    }
    if (!parts_.client.attend(block, registers.data())) {
      return std::nullopt;
    }
    if (errata::unicorn_would_err(instruction, registers.data(), cpu_) ||
        moves_floats_outside_memory(instruction, registers.data())) {
      by_hand_ = &instruction;
      return std::nullopt;
    }
    branch_to_note_ = slot.noted_place;
    sp_may_be_misaligned_ = instruction.may_misalign_sp;
    return true;
  }

  /// Unicorn would cut a double at an odd word into other transfers than the processor makes.
  bool moves_floats_outside_memory(const Instruction& instruction,
                                   const std::uint32_t* registers) const {
    const MemoryOperand& access = instruction.memory;
    const std::uint32_t address = access.lowest_address(registers);
    return instruction.uses_fpu && access.beats != 0 &&
           (parts_.bus.find_memory(address) == nullptr ||
            parts_.bus.find_memory(address + access.size() - 1) == nullptr);
  }

  void move_floats(const Instruction& instruction) {
    const MemoryOperand& access = instruction.memory;
    const std::uint32_t lowest = access.lowest_address(cpu_.registers().data());
    const auto first = static_cast<unsigned>(
        std::countr_zero(instruction.floats_read | instruction.floats_written));
    cpu_.open_float_context();
    for (unsigned beat = 0; beat < access.beats; ++beat) {
      std::uint32_t value = cpu_.float_reg(first + beat);
      if (!parts_.client.transfer(lowest + 4 * beat, 4, access.is_store, value)) {
        return;
      }
      if (!access.is_store) {
        cpu_.set_float_reg(first + beat, value);
      }
    }
    if (access.writes_back) {
      cpu_.set_reg(access.base, access.offset == 0 ? lowest + access.size() : lowest);
    }
    cpu_.go_past(instruction);
  }

  void transfer(std::uint64_t address, unsigned size, bool is_write, std::uint32_t& value) {
    if (!parts_.client.transfer(static_cast<std::uint32_t>(address), size, is_write, value)) {
      branch_to_note_.reset();
    }
  }

  CpuStop step(Block& block) {
    const Instruction& instruction = block.last();
    const std::optional<bool> holds = announce(block);
    if (!holds) {
      return CpuStop::kOther;
    }
    if (*holds && instruction.role != Role::kIt) {
      cpu_.set_it_state(kLastOfAlways);
      stepping_ = Stepping::kBefore;
      const CpuStop stop = cpu_.start();
      stepping_ = Stepping::kNo;
      if (stop == CpuStop::kUndefinedInstruction) {
        cpu_.set_it_state(instruction.it_state);
      }
      if (stop != CpuStop::kOther) {
        return stop;
      }
    } else {
      cpu_.branch(instruction.end() | 1);
    }
    // A branch must be the last in its block. If it is not, Unicorn ends the block there.
    cpu_.set_it_state(*holds && instruction.has_target ? 0 : instruction.next_it_state);
    paused_for_it_ = cpu_.in_thumb_state();
    return CpuStop::kOther;
  }

  bool may_run(std::uint32_t address) {
    if (stepping_ != Stepping::kNo) {
      return std::exchange(stepping_, Stepping::kAfter) == Stepping::kBefore;
    }
    Block* block = block_at(address, 0);
    paused_for_it_ = block != nullptr && block->last().role == Role::kIt;
    return block != nullptr && !paused_for_it_ && announce(*block).has_value();
  }

  static void on_instruction(uc_engine* handle, std::uint64_t address, std::uint32_t /*size*/,
                             void* self) {
    if (!static_cast<PlainEngine*>(self)->may_run(static_cast<std::uint32_t>(address))) {
      uc_emu_stop(handle);
    }
  }

  /// Unicorn translates ahead of what has run, and a write there must be noticed too.
  static void on_translation_start(uc_engine* /*handle*/, std::uint64_t address, std::uint32_t size,
                                   void* self) {
    static_cast<PlainEngine*>(self)->parts_.blocks.code().add(static_cast<std::uint32_t>(address),
                                                              size, nullptr);
  }

  static std::uint64_t on_read(uc_engine* /*handle*/, std::uint64_t offset, unsigned size,
                               void* user) {
    const Gap& gap = *static_cast<Gap*>(user);
    std::uint32_t value = 0;
    gap.engine->transfer(gap.base + offset, size, false, value);
    return value;
  }

  static void on_write(uc_engine* /*handle*/, std::uint64_t offset, unsigned size,
                       std::uint64_t value, void* user) {
    const Gap& gap = *static_cast<Gap*>(user);
    auto word = static_cast<std::uint32_t>(value);
    gap.engine->transfer(gap.base + offset, size, true, word);
  }

  enum class Stepping { kNo, kBefore, kAfter };

  EngineParts parts_;
  Cpu& cpu_;
  std::deque<Gap> gaps_;
  Stepping stepping_ = Stepping::kNo;
  bool paused_for_it_ = false;
  bool sp_may_be_misaligned_ = false;
  std::optional<std::uint32_t> branch_to_note_;
  /// One that Unicorn is not to run.
  const Instruction* by_hand_ = nullptr;
};

}  // namespace

std::unique_ptr<Engine> make_plain_engine(const EngineParts& parts) {
  return std::make_unique<PlainEngine>(parts);
}

}  // namespace srsim
