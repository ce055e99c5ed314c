#include "srsim/isa/elf/debug/frame_rule.hpp"

#include <algorithm>
#include <bit>

#include "srsim/isa/decode/decoder.hpp"
#include "srsim/isa/decode/encodings.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim::elf {
namespace {

/// Both halfwords of a 32-bit instruction, the first on top, as the Arm manual writes them.
std::uint32_t wide_instruction(const Bus& bus, std::uint32_t address) {
  return std::rotl(peek_word(bus, address).value_or(0), 16);
}

using decode::modified_immediate;
using decode::plain_immediate;

void push_registers(FrameRule& rule, std::uint32_t list) {
  for (unsigned n = kPc; n-- > 0;) {
    if ((list >> n & 1) != 0) {
      rule.offset += 4;
      rule.saved_at[n] = rule.saved_at[n].value_or(-rule.offset);
    }
  }
}

/// Follows an instruction that lowers SP. False if `code` is none.
bool follow_allocation(FrameRule& rule, std::uint32_t code) {
  if ((code & 0xFFFFFE00) == 0xB400) {  // push
    push_registers(rule, (code & 0xFF) | (code & 0x100) << 6);
  } else if ((code & 0xFFFF0000) == 0xE92D0000) {  // push.w
    push_registers(rule, code & 0x5FFF);
  } else if ((code & 0xFFFF0FFF) == 0xF84D0D04) {  // str rt, [sp, #-4]!
    push_registers(rule, 1U << (code >> 12 & 15));
  } else if ((code & 0xFFFFFF80) == 0xB080) {  // sub sp
    rule.offset += 4 * (code & 0x7F);
  } else if ((code & 0xFBEF8F00) == 0xF1AD0D00) {  // sub.w sp
    rule.offset += modified_immediate(code);
  } else if ((code & 0xFBFF8F00) == 0xF2AD0D00) {  // subw sp
    rule.offset += plain_immediate(code);
  } else if ((code & 0xFFBF0E00) == 0xED2D0A00) {  // vpush
    rule.offset += 4 * (code & 0xFF);
  } else {
    return false;
  }
  return true;
}

/// A pop that loads the PC, or bx lr.
bool is_return(std::uint32_t code) {
  return (code & 0xFFFFFF00) == 0xBD00 || (code & 0xFFFF8000) == 0xE8BD8000 || code == 0xF85DFB04 ||
         code == 0x4770;
}

}  // namespace

FrameRule rule_from_prologue(const Bus& bus, std::uint32_t start, std::uint32_t pc) {
  constexpr std::uint32_t kLongestPrologue = 256;
  FrameRule rule;
  for (std::uint32_t at = 0; at < std::min(pc - start, kLongestPrologue);) {
    const std::uint16_t first = peek_halfword(bus, start + at).value_or(0);
    const bool wide = is_wide_encoding(first);
    const std::uint32_t code = wide ? wide_instruction(bus, start + at) : first;
    // An early return before any push is not the end: the prologue may come after it.
    if (!follow_allocation(rule, code) && is_return(code) && rule.offset != 0) {
      break;
    }
    at += wide ? 4 : 2;
  }
  return rule;
}

std::optional<std::uint32_t> callee_before(const Bus& bus, std::uint32_t address) {
  const std::uint32_t code = wide_instruction(bus, address - 4);
  if ((code & 0xF800D000) != 0xF000D000) {
    return std::nullopt;
  }
  const std::uint32_t sign = code >> 26 & 1;
  const std::uint32_t i1 = ~(code >> 13 ^ sign) & 1;
  const std::uint32_t i2 = ~(code >> 11 ^ sign) & 1;
  return address +
         (-sign << 24 | i1 << 23 | i2 << 22 | (code >> 16 & 0x3FF) << 12 | (code & 0x7FF) << 1);
}

bool follows_call(const Bus& bus, std::uint32_t address) {
  return callee_before(bus, address) ||
         (peek_halfword(bus, address - 2).value_or(0) & 0xFF87) == 0x4780;
}

}  // namespace srsim::elf
