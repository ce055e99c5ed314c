#include "srsim/isa/unicorn/fast/survey.hpp"

#include <algorithm>
#include <functional>
#include <string>
#include <vector>

#include "srsim/isa/unicorn/check.hpp"
#include "srsim/isa/unicorn/fast/helpers.hpp"
#include "srsim/isa/unicorn/fast/hooks.hpp"
#include "srsim/isa/unicorn/scratch_board.hpp"

namespace srsim::qemu {
namespace {

// At address 0, and so that no two of the numbers in its translation are the same.
constexpr std::array<std::uint16_t, 8> kSurveyed{
    0,      0, 0, 0, 0xBE00,  // bkpt
    0xBF00,                   // nop
    0x4770,                   // bx lr
};
constexpr std::uint32_t kBkptAddress = 8;
constexpr std::uint32_t kFirstAddress = 10;
constexpr std::uint32_t kEndAddress = 14;

void require(bool holds, const std::string& what) {
  if (!holds) {
    throw Error("Unicorn", what + " is not as expected");
  }
}

class Surveyor final : Hooks {
 public:
  Layout run() {
    const Scope scope(*this);
    board_.cpu.open();
    require(unicorn.is_complete(), "the way in which it makes a processor");
    find_opcodes();
    find_registers();
    find_mode();
    find_flags();
    require(float_status_is_as_declared(), "float_status");
    board_.cpu.set_reg(kLr, kBkptAddress | 1);
    board_.cpu.branch(kFirstAddress | 1);
    board_.cpu.start();
    require(ops_are_as_declared_, "TCGOp");
    require(translation_is_as_declared_, "TranslationBlock or DisasContextBase");
    board_.cpu.branch(kFirstAddress | 1);
    require(helper_lookup_tb_ptr_arm(unicorn.env) == first_block_->host_code,
            "the place of a translation's code");
    return layout_;
  }

 private:
  void find_opcodes() {
    const auto definitions = unicorn.op_definitions;
    // With another size of entry, the names would be followed as pointers that are none.
    require(std::ranges::all_of(definitions,
                                [](const OpDefinition& op) {
                                  return op.name != nullptr && op.sorted_arguments != nullptr &&
                                         op.arguments == op.outputs + op.inputs + op.constants;
                                }),
            "TCGOpDef");
    for (std::size_t i = 0; i < kOpNames.size(); ++i) {
      const auto found = std::ranges::find(definitions, kOpNames[i], &OpDefinition::name);
      require(found != definitions.end(), "the operation " + std::string(kOpNames[i]));
      layout_.opcodes[i] = static_cast<unsigned>(found - definitions.begin());
    }
    require(definitions[layout_.opcode(OpName::kBranchIf32)].flags == OpDefinition::kEndsBasicBlock,
            "the definition of a conditional branch");
  }

  /// The one word of Env that takes on each of the values as `set` gives it to Unicorn.
  std::ptrdiff_t find_word(const char* name, std::initializer_list<std::uint32_t> values,
                           const std::function<void(std::uint32_t)>& set) {
    // A saved context is a header and a copy of the first part of Env.
    const auto end = static_cast<std::ptrdiff_t>(uc_context_size(board_.cpu.handle()));
    std::vector<std::ptrdiff_t> offsets;
    for (std::ptrdiff_t offset = 0; offset < end; offset += sizeof(std::uint32_t)) {
      offsets.push_back(offset);
    }
    for (const std::uint32_t value : values) {
      set(value);
      std::erase_if(offsets, [&](std::ptrdiff_t at) { return unicorn.word_at(at) != value; });
    }
    require(offsets.size() == 1, std::string("the place of ") + name);
    return offsets.front();
  }

  void find_registers() {
    Cpu& cpu = board_.cpu;
    const auto values = {0x12345678U, 0x9ABCDEF0U};
    const std::ptrdiff_t lr = find_word("LR", values, [&](auto value) { cpu.set_reg(kLr, value); });
    require(lr == unicorn.registers_offset + kLr * std::ptrdiff_t{sizeof(std::uint32_t)},
            "the order of the core registers");
    const std::ptrdiff_t s31 =
        find_word("S31", values, [&](auto value) { cpu.set_float_reg(31, value); });
    layout_.floats = find_word("S0", values, [&](auto value) { cpu.set_float_reg(0, value); });
    require(s31 == layout_.floats + 31 * std::ptrdiff_t{sizeof(float)},
            "the order of the floating-point registers");
    layout_.fpscr =
        find_word("FPSCR", {0x80400000, 0x00C00000, 0}, [&](auto value) { cpu.set_fpscr(value); });
    layout_.it_state = find_word("ITSTATE", {0xA8, 0x54, 0}, [&](auto value) {
      cpu.set_it_state(static_cast<std::uint8_t>(value));
    });
    layout_.thumb = find_word("the Thumb bit", {1, 0, 1},
                              [&](auto value) { cpu.branch(kFirstAddress | value); });
  }

  void find_mode() {
    const auto find = [&](const char* name, std::uint32_t CpuMode::*field,
                          std::initializer_list<std::uint32_t> values) {
      return find_word(name, values, [&](auto value) {
        CpuMode mode;
        mode.*field = value;
        board_.cpu.set_mode(mode);
      });
    };
    layout_.exception = find("IPSR", &CpuMode::exception, {0x47, 0});
    layout_.control = find("CONTROL", &CpuMode::control, {1, 3, 2, 0});
    layout_.float_control = find("FPCA", &CpuMode::control, {kControlFloatContext, 0});
    layout_.other_sp = find("PSP", &CpuMode::psp, {0x12345678, 0});
    layout_.primask = find("PRIMASK", &CpuMode::primask, {1, 0});
    layout_.basepri = find("BASEPRI", &CpuMode::basepri, {0xA0, 0});
    layout_.faultmask = find("FAULTMASK", &CpuMode::faultmask, {1, 0});
  }

  /// The flags that change if Env's word at `offset` is set to `value`.
  std::uint32_t flags_of(std::ptrdiff_t offset, std::uint32_t value) {
    const std::uint32_t before = translation_flags(unicorn.env);
    const std::uint32_t old = std::exchange(unicorn.word_at(offset), value);
    const std::uint32_t after = translation_flags(unicorn.env);
    unicorn.word_at(offset) = old;
    return before ^ after;
  }

  void find_flags() {
    layout_.thumb_flag = flags_of(layout_.thumb, 0);
    layout_.it_state_flags = flags_of(layout_.it_state, 0xFF);
    const std::uint32_t closed = translation_flags(unicorn.env);
    board_.cpu.open_float_context();
    layout_.new_float_context_flag = closed & ~translation_flags(unicorn.env);
    // The bits above the Thumb flag are to hold a translation's serial number.
    require(std::has_single_bit(layout_.thumb_flag) && layout_.thumb_flag < 1U << 10 &&
                std::has_single_bit(layout_.new_float_context_flag) &&
                layout_.it_state_in(layout_.it_state_flags) == 0xFF,
            "the meaning of a translation's flags");
  }

  std::uint32_t look_up() override { return flags_ = translation_flags(unicorn.env); }

  /// Has Unicorn emit a call between two operations of ours, which tell where that one lies.
  bool check_ops() const {
    const unsigned call = layout_.opcode(OpName::kCall);
    auto [result, left, right] =
        std::tuple(unicorn.register_temps[0], unicorn.register_temps[1], unicorn.register_temps[2]);
    std::array arguments{left, right};
    const auto* helper = reinterpret_cast<const void*>(helper_udiv_arm);
    auto* before = reinterpret_cast<std::byte*>(tcg_emit_op_arm(unicorn.context, call));
    __real_tcg_gen_callN_arm(unicorn.context, helper, result, 2, arguments.data());
    auto* after = reinterpret_cast<std::byte*>(tcg_emit_op_arm(unicorn.context, call));
    const std::ptrdiff_t op_size = (after - before) / 2;
    if (op_size < std::ptrdiff_t{sizeof(Op)} || op_size > 4 * std::ptrdiff_t{sizeof(Op)}) {
      return false;
    }
    const Op& op = *reinterpret_cast<const Op*>(before + op_size);
    const auto bits = [](const void* pointer) { return reinterpret_cast<std::uintptr_t>(pointer); };
    const std::array expected{bits(result), bits(left), bits(right), bits(helper),
                              kReadsNoRegisters | kHasNoSideEffects};
    return op.opcode == call && op.call_outputs == 1 && op.call_inputs == 2 &&
           std::equal(expected.begin(), expected.end(), op.arguments.begin());
  }

  void translate(const TranslatorOps& ops, Disassembly& state, CpuState* cpu,
                 TranslationBlock& block) override {
    constexpr int kMostInstructions = 7;
    if (first_block_ != nullptr) {
      return __real_translator_loop_arm(&ops, &state, cpu, &block, kMostInstructions);
    }
    first_block_ = &block;
    ops_are_as_declared_ = check_ops();
    tcg_func_start_arm(unicorn.context);
    __real_translator_loop_arm(&ops, &state, cpu, &block, kMostInstructions);
    layout_.cpu_state =
        reinterpret_cast<std::byte*>(cpu) - reinterpret_cast<std::byte*>(unicorn.env);
    layout_.plain_jump = state.flow;
    translation_is_as_declared_ =
        block.pc == kFirstAddress && block.flags == flags_ && block.instruction_count == 2 &&
        block.size == kEndAddress - kFirstAddress && state.block == &block &&
        state.pc_first == kFirstAddress && state.pc_next == kEndAddress &&
        state.flow > Flow::kNoReturn && state.instruction_count == 2 &&
        state.max_instructions == kMostInstructions;
  }

  ScratchBoard board_{kSurveyed};
  Layout layout_;
  std::uint32_t flags_ = 0;
  const TranslationBlock* first_block_ = nullptr;
  bool ops_are_as_declared_ = false;
  bool translation_is_as_declared_ = false;
};

}  // namespace

Layout survey() { return Surveyor().run(); }

const Layout& known_layout() {
  static const Layout kLayout = survey();
  return kLayout;
}

}  // namespace srsim::qemu
