#include "srsim/isa/decode/flag_use.hpp"

#include <bit>

#include "srsim/isa/decode/encodings.hpp"

namespace srsim {
namespace {

using decode::field;
using decode::matches_any;
using decode::Pattern;

/// Bits 24 to 21 of a 32-bit data-processing instruction.
enum WideOpcode : std::uint8_t { kAdd = 8, kAdc = 10, kSbc = 11, kSub = 13, kRsb = 14 };

// The groups of 32-bit data processing in Arm's manual, A5.3.
constexpr Pattern kWithModifiedImmediate = "11110x0x xxxxxxxx 0xxxxxxx xxxxxxxx";
constexpr Pattern kWithPlainImmediate = "11110x1x xxxxxxxx 0xxxxxxx xxxxxxxx";
constexpr Pattern kWithShiftedRegister = "1110101x xxxxxxxx xxxxxxxx xxxxxxxx";
constexpr Pattern kShiftByRegister = "11111010 0ttSnnnn 1111dddd 0000mmmm";
constexpr Pattern kExtension = "11111010 0ooonnnn 1111dddd 1xrrmmmm";

constexpr Pattern kWithUnshiftedRegister = "1110101o oooSnnnn 0000dddd 0000mmmm";
constexpr Pattern kWithRrx = "1110101o oooSnnnn x000dddd 0011mmmm";
constexpr Pattern kSaturation = "11110x11 x0xxnnnn 0iiidddd iixsssss";
constexpr Pattern kVmrs = "11101110 1111xxxx tttt1010 xxx1xxxx";

constexpr Pattern kNarrowSum = "00011ism mmnnnddd";  // ADDS, SUBS
constexpr Pattern kCompareWithByte = "00101nnn iiiiiiii";
constexpr Pattern kSumWithByte = "0011sddd iiiiiiii";    // ADDS, SUBS
constexpr Pattern kNegation = "01000010 01nnnddd";       // RSBS from 0
constexpr Pattern kNarrowCompare = "01000010 1ammmnnn";  // CMP, CMN
constexpr Pattern kHighCompare = "01000101 nmmmmnnn";
constexpr Pattern kNarrowTest = "01000010 00mmmnnn";
constexpr Pattern kNarrowAdc = "01000001 01mmmddd";
constexpr Pattern kNarrowSbc = "01000001 10mmmddd";
/// All below this are data processing, and set flags outside an IT block.
constexpr std::uint32_t kEndOfNarrowArithmetic = 0x4400;

bool has_s_bit(std::uint32_t code) { return field(code, 20, 1) != 0; }

std::optional<Sum> narrow_sum(std::uint32_t code) {
  const std::uint8_t low = field(code, 0, 3);
  const Term middle{field(code, 3, 3)};
  if (kNarrowSum.matches(code)) {
    const std::uint8_t third = field(code, 6, 3);
    return Sum{middle, field(code, 10, 1) != 0 ? Term{.constant = third} : Term{third},
               field(code, 9, 1) != 0, low};
  }
  if (kCompareWithByte.matches(code) || kSumWithByte.matches(code)) {
    const std::uint8_t number = field(code, 8, 3);
    return Sum{{number},
               {.constant = field(code, 0, 8)},
               field(code, 11, 1) != 0,
               kSumWithByte.matches(code) ? number : kNoRegister};
  }
  if (kNegation.matches(code)) {
    return Sum{{}, middle, true, low};
  }
  if (kNarrowCompare.matches(code)) {
    return Sum{{low}, middle, field(code, 6, 1) == 0};
  }
  if (kHighCompare.matches(code)) {
    return Sum{
        {static_cast<std::uint8_t>(field(code, 7, 1) << 3 | low)}, {field(code, 3, 4)}, true};
  }
  return std::nullopt;
}

std::optional<Sum> wide_sum(std::uint32_t code) {
  const bool is_unshifted = kWithUnshiftedRegister.matches(code);
  if (!has_s_bit(code) || !(kWithModifiedImmediate.matches(code) || is_unshifted)) {
    return std::nullopt;
  }
  const Term first{field(code, 16, 4)};
  const Term second =
      is_unshifted ? Term{field(code, 0, 4)} : Term{.constant = decode::modified_immediate(code)};
  const std::uint8_t destination = field(code, 8, 4);
  const std::uint8_t opcode = field(code, 21, 4);
  if (opcode == kAdd || opcode == kSub) {
    return Sum{first, second, opcode == kSub, destination == kPc ? kNoRegister : destination};
  }
  return opcode == kRsb ? std::optional(Sum{second, first, true, destination}) : std::nullopt;
}

bool narrow_uses_flags(const Instruction& instruction) {
  return (instruction.encoding < kEndOfNarrowArithmetic && instruction.it_state == 0) ||
         matches_any(
             {kCompareWithByte, kNarrowCompare, kHighCompare, kNarrowTest, kNarrowAdc, kNarrowSbc},
             instruction.encoding);
}

bool wide_uses_flags(std::uint32_t code) {
  if (matches_any({kWithModifiedImmediate, kWithShiftedRegister}, code)) {
    const std::uint8_t opcode = field(code, 21, 4);
    return has_s_bit(code) || opcode == kAdc || opcode == kSbc || kWithRrx.matches(code);
  }
  return kVmrs.matches(code) || (kShiftByRegister.matches(code) && has_s_bit(code));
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
  const bool is_simple =
      instruction.size == 2 ||
      matches_any({kWithModifiedImmediate, kWithShiftedRegister, kShiftByRegister, kExtension},
                  code) ||
      (kWithPlainImmediate.matches(code) && !kSaturation.matches(code));
  return instruction.timing == TimingClass::kAlu && is_simple && !may_use_flags(instruction) &&
         std::has_single_bit(instruction.registers_written) && !instruction.writes(kSp) &&
         !instruction.writes(kPc);
}

}  // namespace srsim
