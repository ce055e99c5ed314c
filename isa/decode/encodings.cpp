// Encodings are those of the ARMv7-M Architecture Reference Manual, chapters A5 and A6.
#include "srsim/isa/decode/encodings.hpp"

#include <fmt/core.h>

#include <array>

namespace srsim::decode {
namespace {

constexpr Pattern kItOrHint = "1011 1111 cccc mmmm";
constexpr Pattern kWideHint = "1111 0011 1010 1111 1000 0000 hhhh hhhh";
constexpr Pattern kSpecialRegisterMove = "1111 0011 1xxx xxxx 10x0 xxxx xxxx xxxx";
constexpr Pattern kWriteSpecial = "1111 0011 1000 nnnn 1000 mm00 ssss ssss";
constexpr Pattern kReadSpecial = "1111 0011 1110 1111 1000 dddd ssss ssss";
constexpr Pattern kBarrierOrClrex = "1111 0011 1011 1111 1000 1111 0xxx xxxx";
constexpr Pattern kUnnamedBarrier = "1111 0011 1011 1111 1000 1111 010m oo0o";  // DSB and DMB
constexpr Pattern kUdf[] = {"1101 1110 iiii iiii", "1111 0111 1111 iiii 1010 iiii iiii iiii"};
constexpr Pattern kBitFieldInsert = "1111 0011 0110 nnnn 0iii dddd ii0m mmmm";
constexpr Pattern kBitFieldExtract = "1111 0011 u100 nnnn 0iii dddd ii0w wwww";
constexpr Pattern kCoprocessorSpace = "111x 11xx xxxx xxxx xxxx xxxx xxxx xxxx";
constexpr Pattern kFloatSpace = "111x 11xx xxxx xxxx xxxx 101x xxxx xxxx";

// PLD, PLI and the unallocated memory hints.
constexpr Pattern kMemoryHints[] = {
    "1111 100x u0x1 1111 1111 iiii iiii iiii",
    "1111 100x 10x1 nnnn 1111 iiii iiii iiii",
    "1111 100x 00x1 nnnn 1111 1100 iiii iiii",
    "1111 100x 00x1 nnnn 1111 0000 00ii mmmm",
};

constexpr Pattern kRefused[] = {
    "0100 0111 xxxx x1xx",  // BXNS and BLXNS
    "0100 0111 xxxx xx1x",  // BX and BLX: reserved bits
    "0100 0111 xxxx xxx1",
    "0100 0111 1111 1xxx",                      // BLX of the PC
    "1011 0110 011x 1xxx",                      // CPS: reserved bit
    "1011 0110 011x x1xx",                      // CPS for asynchronous aborts
    "1111 0xxx xxxx xxxx 11x0 xxxx xxxx xxxx",  // BLX to Arm code
    "1110 1000 0100 nnnn 1111 xxxx xxxx xxxx",  // TT, which is STREX of the PC
    "1110 1001 0111 1111 xxxx xxxx xxxx xxxx",  // SG, which is LDRD with write-back to the PC
    "1110 1000 1011 1101 11xx xxxx xxxx xxxx",  // POP of both LR and the PC
    "1110 1000 0101 nnnn 1101 xxxx xxxx xxxx",  // LDREX of the SP
    "1110 1000 1101 nnnn 1101 1111 010x 1111",
    "111x 1111 xxxx xxxx xxxx xxxx xxxx xxxx",  // Advanced SIMD
    "1111 1001 xxx0 xxxx xxxx xxxx xxxx xxxx",  // Advanced SIMD loads and stores
};

// Unpredictable, and Capstone overlooks the bit that should be zero.
constexpr Pattern kReservedBitSet[] = {
    "1110 101x xxxx xxxx 1xxx xxxx xxxx xxxx",  // data processing with a shifted register
    "1111 0111 xxx0 xxxx 0xxx xxxx xxxx xxxx",  // saturation and bit fields
    "1111 0011 xxx0 xxxx 0xxx xxxx xx1x xxxx",
    "1111 1010 0xxx xxxx 1111 xxxx 11xx xxxx",  // extension
};

// All of FPv4-SP but its register lists. D registers can be moved, and there are sixteen.
constexpr Pattern kFloatEncodings[] = {
    "1110 1110 xxxx xxxx xxxx 1010 xxx0 xxxx",  // single-precision data processing
    "1110 1110 000l nnnn tttt 1010 n001 0000",  // VMOV, core and S register
    "1110 1110 111l 0001 tttt 1010 0001 0000",  // VMRS and VMSR of the FPSCR
    "1110 1110 00hl dddd tttt 1011 0001 0000",  // VMOV, core and half a D register
    "1110 1100 010l tttt tttt 1010 00m1 mmmm",  // VMOV, two core and two S registers
    "1110 1100 010l tttt tttt 1011 0001 mmmm",  // VMOV, two core and a D register
    "1110 1101 ud0l nnnn dddd 1010 iiii iiii",  // VLDR and VSTR
    "1110 1101 u00l nnnn dddd 1011 iiii iiii",
};

constexpr Pattern kConversionToDouble = "1110 1110 1d11 0111 dddd 1010 11m0 mmmm";

constexpr Pattern kFloatLists[] = {
    "1110 1100 1dwl nnnn dddd 101s iiii iiii",  // VLDMIA, VSTMIA and VPOP
    "1110 1101 0d1l nnnn dddd 101s iiii iiii",  // VLDMDB, VSTMDB and VPUSH
};

void decode_hint(unsigned number, Instruction& instruction) {
  constexpr std::array kRoles = {Role::kOrdinary, Role::kYield, Role::kWfe, Role::kWfi, Role::kSev};
  instruction.role = number < kRoles.size() ? kRoles[number] : Role::kOrdinary;
  instruction.timing =
      instruction.role == Role::kOrdinary ? TimingClass::kNop : TimingClass::kEvent;
}

void decode_it(Instruction& instruction) {
  if (instruction.it_state == 0 && field(instruction.encoding, 4, 4) != 15) {
    instruction.role = Role::kIt;
    instruction.timing = TimingClass::kIt;
    instruction.next_it_state = field(instruction.encoding, 0, 8);
  }
}

void decode_float_list(Instruction& instruction) {
  const std::uint32_t encoding = instruction.encoding;
  const bool doubles = field(encoding, 8, 1) != 0;
  const unsigned span = field(encoding, 0, 8);
  const unsigned words = doubles ? span & ~1U : span;  // FLDMX and FSTMX skip an odd last word
  const unsigned first =
      2U * field(encoding, 12, 4) + field(encoding, 22, 1) * (doubles ? 32U : 1U);
  const std::uint8_t base = field(encoding, 16, 4);
  if (words == 0 || first + words > 32 || base == 15) {
    return;
  }
  instruction.role = Role::kOrdinary;
  instruction.timing = TimingClass::kFloatTransfer;
  instruction.uses_fpu = true;
  MemoryOperand& memory = instruction.memory;
  memory = {.beats = static_cast<std::uint8_t>(words),
            .beat_size = 4,
            .is_store = field(encoding, 20, 1) == 0,
            .must_align = true,
            .base = base,
            .offset = field(encoding, 23, 1) != 0 ? 0 : 0 - 4 * span,
            .writes_back = field(encoding, 21, 1) != 0};
  (memory.is_store ? instruction.floats_read : instruction.floats_written) = ~0U >> (32 - words)
                                                                                        << first;
  instruction.registers_read = register_bit(base);
  instruction.registers_written = memory.writes_back ? register_bit(base) : 0;
}

bool has_impossible_bit_field(std::uint32_t encoding) {
  const int lowest = field(encoding, 12, 3) << 2 | field(encoding, 6, 2);
  const int extent = field(encoding, 0, 5);
  return (kBitFieldInsert.matches(encoding) && extent < lowest) ||
         (kBitFieldExtract.matches(encoding) && lowest + extent > 31);
}

bool has_special_register(CpuModel model, std::uint32_t encoding) {
  const unsigned number = field(encoding, 0, 8);
  const bool exists =
      (number <= 9 && number != 4) || (number >= 16 && number <= 20);  // xPSR, MSP, PSP; the masks
  if (kWriteSpecial.matches(encoding)) {
    const bool writes_ge_flags = field(encoding, 10, 1) != 0;
    return exists && !(writes_ge_flags && model == CpuModel::kCortexM3);
  }
  return exists && kReadSpecial.matches(encoding);
}

}  // namespace

bool decode_from_bits(CpuModel model, Instruction& instruction) {
  const std::uint32_t encoding = instruction.encoding;
  if (matches_any(kRefused, encoding) || matches_any(kReservedBitSet, encoding) ||
      has_impossible_bit_field(encoding)) {
    return true;
  }
  if (kItOrHint.matches(encoding)) {
    if (field(encoding, 0, 4) == 0) {
      decode_hint(field(encoding, 4, 4), instruction);
    } else {
      decode_it(instruction);
    }
    return true;
  }
  if (kWideHint.matches(encoding)) {
    decode_hint(field(encoding, 0, 8), instruction);
    return true;
  }
  if (matches_any(kMemoryHints, encoding)) {
    instruction.role = Role::kOrdinary;
    instruction.timing = TimingClass::kPreload;
    return true;
  }
  if (kSpecialRegisterMove.matches(encoding)) {
    return !kBarrierOrClrex.matches(encoding) && !has_special_register(model, encoding);
  }
  if (!kCoprocessorSpace.matches(encoding)) {
    return false;
  }
  if (model == CpuModel::kCortexM3 || !kFloatSpace.matches(encoding)) {
    instruction.role = Role::kCoprocessor;
    return true;
  }
  if (matches_any(kFloatLists, encoding)) {
    decode_float_list(instruction);
  }
  return !matches_any(kFloatEncodings, encoding) || kConversionToDouble.matches(encoding);
}

bool is_udf(std::uint32_t encoding) { return matches_any(kUdf, encoding); }

std::string text_from_bits(const Instruction& instruction) {
  constexpr std::array kSuffixes = {"eq", "ne", "hs", "lo", "mi", "pl", "vs", "vc",
                                    "hi", "ls", "ge", "lt", "gt", "le", ""};
  const char* condition = kSuffixes[instruction.condition];
  const std::uint32_t encoding = instruction.encoding;
  if (encoding == 0xDEF9) {
    return "udf #0xf9";
  }
  // Later architectures name some of these hints and options.
  if (kWideHint.matches(encoding) && field(encoding, 4, 4) == 1) {
    return fmt::format("hint{}.w #{:#x}", condition, field(encoding, 0, 8));
  }
  if (kUnnamedBarrier.matches(encoding)) {
    return fmt::format("{}{} #{:#x}", field(encoding, 4, 1) != 0 ? "dmb" : "dsb", condition,
                       field(encoding, 0, 4));
  }
  return "";
}

}  // namespace srsim::decode
