// Each encoding that the decoder accepts is run on bare Unicorn, which has a decoder of its own.
#include <fmt/core.h>
#include <gtest/gtest.h>
#include <unicorn/unicorn.h>

#include <array>
#include <map>
#include <memory>

#include "encodings.hpp"
#include "srsim/isa/decode/decoder.hpp"

namespace srsim::test {
namespace {

constexpr std::uint32_t kCodeBase = 0x10000;
constexpr std::uint32_t kCodeSize = 0x1000000;
constexpr std::uint32_t kDataBase = 0x2000000;
constexpr std::uint32_t kLoadedWord = 0x00008765;  // a Thumb address, in case the PC is loaded

struct RegisterValues {
  std::array<std::uint32_t, 16> core{};
  std::array<std::uint32_t, 32> floats{};
};

struct Effects {
  RegisterValues after;
  bool refused = false;
  /// Address, size and whether it is written, in order, with doubles as two words.
  std::vector<std::tuple<std::uint32_t, int, bool>> transfers;
};

class BareProcessor {
 public:
  BareProcessor() {
    uc_engine* engine = nullptr;
    uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &engine);
    engine_.reset(engine);
    uc_ctl_set_cpu_model(engine, UC_CPU_ARM_CORTEX_M4);
    uc_mem_map(engine, 0, kDataBase, UC_PROT_ALL);
    uc_mmio_map(engine, kDataBase, 0x30000000, &read_data, nullptr, &write_data, nullptr);
    uc_hook hook = 0;
    uc_hook_add(engine, &hook, UC_HOOK_MEM_READ | UC_HOOK_MEM_WRITE,
                reinterpret_cast<void*>(&note_transfer), &effects_, 1, 0);
  }

  void place(const Instruction& instruction) {
    const std::uint32_t word = instruction.size == 4
                                   ? instruction.encoding >> 16 | instruction.encoding << 16
                                   : instruction.encoding;
    uc_mem_write(engine_.get(), instruction.address, &word, instruction.size);
    // A branch may have led Unicorn to translate this place before.
    uc_ctl_remove_cache(engine_.get(), std::uint64_t{instruction.address},
                        std::uint64_t{instruction.address} + instruction.size);
  }

  Effects run(const Instruction& instruction, RegisterValues values, std::uint32_t flags) {
    effects_ = {};
    const std::uint32_t xpsr = flags << 28 | 1U << 24;
    uc_reg_write(engine_.get(), UC_ARM_REG_XPSR, &xpsr);
    each_register(values, [this](int id, void* value) { uc_reg_write(engine_.get(), id, value); });
    effects_.refused =
        uc_emu_start(engine_.get(), instruction.address | 1, instruction.address + instruction.size,
                     0, 1) == UC_ERR_INSN_INVALID;
    each_register(effects_.after,
                  [this](int id, void* value) { uc_reg_read(engine_.get(), id, value); });
    uc_reg_read(engine_.get(), UC_ARM_REG_PC, &effects_.after.core[15]);
    return effects_;
  }

 private:
  template <typename Visit>
  static void each_register(RegisterValues& values, Visit visit) {
    for (std::size_t n = 0; n < 13; ++n) {
      visit(UC_ARM_REG_R0 + static_cast<int>(n), &values.core[n]);
    }
    visit(UC_ARM_REG_SP, &values.core[13]);
    visit(UC_ARM_REG_LR, &values.core[14]);
    for (std::size_t n = 0; n < 32; ++n) {
      visit(UC_ARM_REG_S0 + static_cast<int>(n), &values.floats[n]);
    }
  }
  static std::uint64_t read_data(uc_engine*, std::uint64_t, unsigned, void*) { return kLoadedWord; }
  static void write_data(uc_engine*, std::uint64_t, unsigned, std::uint64_t, void*) {}
  static void note_transfer(uc_engine*, uc_mem_type type, std::uint64_t address, int size,
                            std::int64_t, void* effects) {
    for (int at = 0; at < size; at += 4) {
      static_cast<Effects*>(effects)->transfers.emplace_back(
          static_cast<std::uint32_t>(address) + static_cast<std::uint32_t>(at), std::min(size, 4),
          type == UC_MEM_WRITE);
    }
  }

  std::unique_ptr<uc_engine, decltype(&uc_close)> engine_{nullptr, &uc_close};
  Effects effects_;
};

RegisterValues draw_registers(std::mt19937& random) {
  RegisterValues values;
  for (std::size_t n = 0; n < 15; ++n) {
    values.core[n] = kDataBase + 0x2000 + (static_cast<std::uint32_t>(random()) & 0xFFFFF8);
  }
  for (std::uint32_t& value : values.floats) {
    value = 0x40000000 + (static_cast<std::uint32_t>(random()) >> 8);
  }
  return values;
}

bool holds(unsigned condition, std::uint32_t nzcv) {
  // For each pair of conditions, the set of flag values that pass the first.
  constexpr std::array<std::uint16_t, 8> kPasses = {0xF0F0, 0xCCCC, 0xFF00, 0xAAAA,
                                                    0x0C0C, 0xAA55, 0x0A05, 0xFFFF};
  return (kPasses[condition / 2] >> nzcv & 1) != condition % 2;
}

/// What the decoder got wrong, or "".
std::string disagreement(const Instruction& instruction, const RegisterValues& before,
                         std::uint32_t flags, const Effects& effects) {
  // Unicorn also refuses to go on after a branch that leaves Thumb state.
  const bool indirect = !instruction.has_target && instruction.registers_written >> 15 != 0;
  if (effects.refused && !(indirect && effects.after.core[15] != instruction.address)) {
    return "is undefined";
  }
  const MemoryOperand& memory = instruction.memory;
  const auto value = [&before](unsigned n) { return n < 15 ? before.core[n] : 0; };
  const std::uint32_t lowest =
      value(memory.base) + (value(memory.index) << memory.shift) + memory.offset;
  if (effects.transfers.size() < memory.beats ||
      (memory.beats == 0 && !effects.transfers.empty())) {
    return "has another number of transfers";
  }
  // Unicorn reports an unaligned access, and then the two aligned ones that it is split into.
  const unsigned alignment = instruction.uses_fpu ? 8 : std::max<unsigned>(memory.beat_size, 1);
  const bool aligned = memory.beats == 0 || lowest % alignment == 0;
  for (std::size_t beat = 0; beat < (aligned ? effects.transfers.size() : 1); ++beat) {
    const std::tuple expected{lowest + 4 * beat, memory.beat_size, memory.is_store};
    if (beat >= memory.beats || effects.transfers[beat] != expected) {
      return "has another transfer";
    }
  }
  for (unsigned n = 0; n < 32; ++n) {
    const bool changed = n < 15 && before.core[n] != effects.after.core[n];
    if (changed && (instruction.registers_written >> n & 1) == 0) {
      return "writes another register";
    }
    if (before.floats[n] != effects.after.floats[n] && (instruction.floats_written >> n & 1) == 0) {
      return "writes another floating-point register";
    }
  }
  const bool taken = instruction.tested_register != kNoRegister
                         ? !instruction.branches_if_zero
                         : holds(instruction.condition, flags);
  const bool branches = (instruction.registers_written & register_bit(15)) != 0 && taken;
  if (!branches || instruction.has_target) {
    const std::uint32_t next = instruction.address + instruction.size;
    if (effects.after.core[15] != (branches ? instruction.target : next)) {
      return "goes elsewhere";
    }
  }
  return "";
}

TEST(DecoderAgainstUnicorn, TransfersResultsAndTargetsAreThoseOfTheExecution) {
  std::vector<std::uint32_t> encodings = wide_encodings(deepened(4));
  const std::vector<std::uint32_t> dense = dense_encodings();
  encodings.insert(encodings.end(), dense.begin(), dense.end());
  for (const std::uint32_t encoding : narrow_encodings()) {
    if (encoding % 7 == 0 || encoding >> 10 == 0x11) {
      encodings.push_back(encoding);
    }
  }

  Decoder decoder(CpuModel::kCortexM4F);
  BareProcessor processor;
  std::mt19937 random(2);
  std::map<std::string, std::string> wrong;  // one example for each mnemonic
  std::uint32_t address = kCodeBase;
  int checked = 0;
  for (const std::uint32_t encoding : encodings) {
    const Instruction instruction = decoder.decode(address, encoding, 0);
    // These need the machine around the processor, or a load before them.
    if (instruction.timing == TimingClass::kNone || instruction.timing == TimingClass::kEvent ||
        instruction.timing == TimingClass::kStoreExclusive || instruction.role == Role::kSystem) {
      continue;
    }
#ifdef __aarch64__
    // There Unicorn calls no hook for a literal in the page that it has fetched the code from.
    if (instruction.memory.beats != 0 && instruction.memory.base >= kPc) {
      continue;
    }
#endif
    const RegisterValues before = draw_registers(random);
    const auto flags = static_cast<std::uint32_t>(random() % 16);
    processor.place(instruction);
    const std::string fault =
        disagreement(instruction, before, flags, processor.run(instruction, before, flags));
    if (!fault.empty()) {
      const std::string text = decoder.disassemble(instruction);
      wrong[text.substr(0, text.find(' '))] = fmt::format("{:x} {} {}", encoding, text, fault);
    }
    address += 6;  // both alignments in turn
    ASSERT_LT(address, kCodeBase + kCodeSize);
    ++checked;
  }
  for (const auto& [mnemonic, example] : wrong) {
    ADD_FAILURE() << example;
  }
  EXPECT_GT(checked, 15000);
}

}  // namespace
}  // namespace srsim::test
