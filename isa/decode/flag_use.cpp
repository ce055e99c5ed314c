#include "srsim/isa/decode/flag_use.hpp"

#include <bit>

#include "srsim/isa/decode/encodings.hpp"

namespace srsim {
namespace {

using decode::field;

/// Bits 24 to 21 of a 32-bit data-processing instruction.
enum WideOpcode : std::uint8_t { kAdd = 8, kAdc = 10, kSbc = 11, kSub = 13, kRsb = 14 };

// The groups of 32-bit data processing in Arm's manual, A5.3.
bool has_modified_immediate(std::uint32_t code) { return (code & 0xFA008000) == 0xF0000000; }
bool has_plain_immediate(std::uint32_t code) { return (code & 0xFA008000) == 0xF2000000; }
bool has_shifted_register(std::uint32_t code) { return (code & 0xFE000000) == 0xEA000000; }
bool shifts_or_extends(std::uint32_t code) { return (code & 0xFF80F000) == 0xFA00F000; }

bool has_s_bit(std::uint32_t code) { return field(code, 20, 1) != 0; }

/// The manual's ThumbExpandImm.
std::uint32_t modified_immediate(std::uint32_t code) {
  constexpr std::uint32_t kRepeats[] = {1, 0x00010001, 0x01000100, 0x01010101};
  const int rotation = field(code, 26, 1) << 4 | field(code, 12, 3) << 1 | field(code, 7, 1);
  const std::uint32_t byte = field(code, 0, 8);
  return rotation < 8 ? byte * kRepeats[rotation / 2] : std::rotr(byte | 0x80, rotation);
}

std::optional<Sum> narrow_sum(std::uint32_t code) {
  const std::uint8_t low = field(code, 0, 3);
  const Term middle{field(code, 3, 3)};
  if ((code & 0xF800) == 0x1800) {  // ADDS, SUBS with three operands
    const std::uint8_t third = field(code, 6, 3);
    return Sum{middle, field(code, 10, 1) != 0 ? Term{.constant = third} : Term{third},
               field(code, 9, 1) != 0, low};
  }
  if (code >= 0x2800 && code < 0x4000) {  // CMP, ADDS, SUBS with a byte
    const std::uint8_t number = field(code, 8, 3);
    return Sum{{number},
               {.constant = field(code, 0, 8)},
               field(code, 11, 1) != 0,
               code < 0x3000 ? kNoRegister : number};
  }
  if ((code & 0xFFC0) == 0x4240) {  // RSBS from 0
    return Sum{{}, middle, true, low};
  }
  if ((code & 0xFF80) == 0x4280) {  // CMP, CMN
    return Sum{{low}, middle, field(code, 6, 1) == 0};
  }
  if ((code & 0xFF00) == 0x4500) {  // CMP with a high register
    return Sum{
        {static_cast<std::uint8_t>(field(code, 7, 1) << 3 | low)}, {field(code, 3, 4)}, true};
  }
  return std::nullopt;
}

std::optional<Sum> wide_sum(std::uint32_t code) {
  const bool is_unshifted = has_shifted_register(code) && (code & 0xF0F0) == 0;
  if (!has_s_bit(code) || !(has_modified_immediate(code) || is_unshifted)) {
    return std::nullopt;
  }
  const Term first{field(code, 16, 4)};
  const Term second =
      is_unshifted ? Term{field(code, 0, 4)} : Term{.constant = modified_immediate(code)};
  const std::uint8_t destination = field(code, 8, 4);
  const std::uint8_t opcode = field(code, 21, 4);
  if (opcode == kAdd || opcode == kSub) {
    return Sum{first, second, opcode == kSub, destination == kPc ? kNoRegister : destination};
  }
  return opcode == kRsb ? std::optional(Sum{second, first, true, destination}) : std::nullopt;
}

bool narrow_uses_flags(const Instruction& instruction) {
  const std::uint32_t code = instruction.encoding;
  const bool compares =
      (code & 0xF800) == 0x2800 || (code & 0xFF00) == 0x4200 || (code & 0xFF00) == 0x4500;
  const bool takes_carry = (code & 0xFFC0) == 0x4140 || (code & 0xFFC0) == 0x4180;
  return compares || takes_carry || (code < 0x4400 && instruction.it_state == 0);
}

bool wide_uses_flags(std::uint32_t code) {
  if (has_modified_immediate(code) || has_shifted_register(code)) {
    const std::uint8_t opcode = field(code, 21, 4);
    const bool is_rrx = has_shifted_register(code) && (code & 0x70F0) == 0x30;
    return has_s_bit(code) || opcode == kAdc || opcode == kSbc || is_rrx;
  }
  const bool is_vmrs = (code & 0xFFF00F10) == 0xEEF00A10;
  return is_vmrs || (shifts_or_extends(code) && field(code, 7, 1) == 0 && has_s_bit(code));
}

}  // namespace

std::optional<Sum> flag_setting_sum(const Instruction& instruction) {
  if (instruction.timing != TimingClass::kAlu || instruction.it_state != 0) {
    return std::nullopt;
  }
  const std::optional<Sum> sum =
      instruction.size == 2 ? narrow_sum(instruction.encoding) : wide_sum(instruction.encoding);
  const bool is_ordinary = sum && ((register_bit(sum->left.base) | register_bit(sum->right.base) |
                                    register_bit(sum->destination)) &
                                   (register_bit(kSp) | register_bit(kPc))) == 0;
  return is_ordinary ? sum : std::nullopt;
}

bool may_use_flags(const Instruction& instruction) {
  return instruction.timing == TimingClass::kSpecialRegister ||
         (instruction.size == 2 ? narrow_uses_flags(instruction)
                                : wide_uses_flags(instruction.encoding));
}

bool only_sets_register(const Instruction& instruction) {
  const std::uint32_t code = instruction.encoding;
  const bool saturates = field(code, 24, 1) != 0 && field(code, 22, 1) == 0;
  const bool is_simple = instruction.size == 2 || has_modified_immediate(code) ||
                         has_shifted_register(code) || shifts_or_extends(code) ||
                         (has_plain_immediate(code) && !saturates);
  return instruction.timing == TimingClass::kAlu && is_simple && !may_use_flags(instruction) &&
         std::has_single_bit(instruction.registers_written) && !instruction.writes(kSp) &&
         !instruction.writes(kPc);
}

}  // namespace srsim
