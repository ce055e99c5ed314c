#include "srsim/isa/decode/decoder.hpp"

#include <capstone/capstone.h>
#include <fmt/core.h>

#include <array>

#include "srsim/isa/decode/encodings.hpp"
#include "srsim/isa/decode/mnemonics.hpp"
#include "srsim/isa/decode/operands.hpp"
#include "srsim/plugin/error.hpp"

namespace srsim {
namespace {

constexpr std::uint32_t kNopEncoding = 0xBF00;

/// An undefined instruction, with what its place in an IT block says of it.
Instruction placed(std::uint32_t address, std::uint32_t encoding, std::uint8_t it_state) {
  Instruction instruction;
  instruction.address = address;
  instruction.encoding = encoding;
  instruction.size = encoding > 0xFFFF ? 4 : 2;
  instruction.role = Role::kUndefined;
  if ((it_state & 0xF) != 0) {
    instruction.it_state = it_state;
    instruction.condition = it_state >> 4 < kAlways ? it_state >> 4 : kAlways;
  }
  if ((it_state & 0x7) != 0) {
    instruction.next_it_state = (it_state & 0xE0) | (it_state << 1 & 0x1F);
  }
  return instruction;
}

}  // namespace

struct Decoder::State {
  explicit State(CpuModel cpu) : model(cpu) {
    const auto mode = static_cast<cs_mode>(CS_MODE_THUMB | CS_MODE_MCLASS);
    if (const cs_err error = cs_open(CS_ARCH_ARM, mode, &handle); error != CS_ERR_OK) {
      throw Error("Capstone", fmt::format("cannot decode Thumb code: {}", cs_strerror(error)));
    }
    cs_option(handle, CS_OPT_DETAIL, CS_OPT_ON);
    cs_option(handle, CS_OPT_SYNTAX, CS_OPT_SYNTAX_NOREGNAME);
    decoded = cs_malloc(handle);
  }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() {
    cs_free(decoded, 1);
    cs_close(&handle);
  }

  /// Leaves the answer in `decoded`.
  bool ask_capstone(std::uint32_t address, std::uint32_t encoding) {
    const bool wide = encoding > 0xFFFF;
    const std::array bytes = {decode::field(encoding, 16, 8), decode::field(encoding, 24, 8),
                              decode::field(encoding, 0, 8), decode::field(encoding, 8, 8)};
    const std::uint8_t* code = wide ? bytes.data() : bytes.data() + 2;
    std::size_t size = wide ? 4 : 2;
    std::uint64_t at = address;
    return cs_disasm_iter(handle, &code, &size, &at, decoded) && size == 0;
  }

  CpuModel model;
  csh handle = 0;
  cs_insn* decoded = nullptr;
};

Decoder::Decoder(CpuModel model) : state_(std::make_unique<State>(model)) {}
Decoder::~Decoder() = default;

Instruction Decoder::decode(std::uint32_t address, std::uint32_t encoding, std::uint8_t it_state) {
  Instruction undefined = placed(address, encoding, it_state);
  if (decode::decode_from_bits(state_->model, undefined) ||
      !state_->ask_capstone(address, encoding)) {
    return undefined;
  }
  const decode::Mnemonic& facts = decode::mnemonic(state_->decoded->id);
  const bool lacks_dsp = facts.has(decode::kNeedsDsp) && state_->model == CpuModel::kCortexM3;
  Instruction instruction = undefined;
  if (facts.timing == TimingClass::kNone || lacks_dsp ||
      !decode::read_operands(*state_->decoded, facts, instruction)) {
    return undefined;
  }
  if (instruction.role == Role::kBkpt) {
    instruction.condition = kAlways;
  }
  return instruction;
}

std::string Decoder::disassemble(const Instruction& instruction) {
  // Capstone adds the condition, and drops the S of a 16-bit form, after an IT of its own.
  if (instruction.it_state != 0) {
    state_->ask_capstone(0, kNopEncoding | (instruction.it_state & 0xF0U) | 0x8);
  }
  std::string text;
  if (state_->ask_capstone(instruction.address, instruction.encoding)) {
    const cs_insn& decoded = *state_->decoded;
    text = fmt::format("{}{}{}", decoded.mnemonic, decoded.op_str[0] == '\0' ? "" : " ",
                       decoded.op_str);
  } else {
    text = instruction.size == 4 ? fmt::format(".inst.w {:#010x}", instruction.encoding)
                                 : fmt::format(".inst.n {:#06x}", instruction.encoding);
  }
  // Use up whatever IT block Capstone believes it is in.
  if (instruction.it_state != 0 || (instruction.encoding & ~0xFFU) == kNopEncoding) {
    for (int slot = 0; slot < 5; ++slot) {
      state_->ask_capstone(0, kNopEncoding);
    }
  }
  return text;
}

}  // namespace srsim
