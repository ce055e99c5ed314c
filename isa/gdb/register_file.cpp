#include "srsim/isa/gdb/register_file.hpp"

#include <fmt/core.h>

#include <array>
#include <string_view>

#include "srsim/isa/elf/guest_memory.hpp"
#include "srsim/isa/gdb/packet.hpp"

namespace srsim::gdb {
namespace {

/// One register, or a numbered series of them.
struct RegisterRow {
  std::string_view feature;
  std::string_view name;
  Register first;
  std::string_view type = "uint32";
  unsigned count = 1;
  unsigned words = 1;
};

// GDB makes s0 to s31 out of the doubles.
constexpr auto kRegisterRows = std::to_array<RegisterRow>({
    {"m-profile", "r", Register::kR0, "int", 13},
    {"m-profile", "sp", Register::kSp, "data_ptr"},
    {"m-profile", "lr", Register::kLr},
    {"m-profile", "pc", Register::kPc, "code_ptr"},
    {"m-profile", "xpsr", Register::kXpsr},
    {"m-system", "msp", Register::kMsp, "data_ptr"},
    {"m-system", "psp", Register::kPsp, "data_ptr"},
    {"m-system", "primask", Register::kPrimask},
    {"m-system", "basepri", Register::kBasepri},
    {"m-system", "faultmask", Register::kFaultmask},
    {"m-system", "control", Register::kControl},
    {"vfp", "d", Register::kS0, "ieee_double", 16, 2},
    {"vfp", "fpscr", Register::kFpscr},
});

/// The words of register `number`, least significant first.
std::vector<Register> words_of(std::uint32_t number) {
  for (const RegisterRow& row : kRegisterRows) {
    if (number < row.count) {
      const Register low = row.first + number * row.words;
      return row.words == 1 ? std::vector{low} : std::vector{low, low + 1};
    }
    number -= row.count;
  }
  throw Malformed{};
}

std::vector<Register> all_words() {
  std::vector<Register> words;
  for (const RegisterRow& row : kRegisterRows) {
    for (unsigned n = 0; n < row.count * row.words; ++n) {
      words.push_back(row.first + n);
    }
  }
  return words;
}

std::vector<std::uint8_t> read_words(DebugTarget& target, const std::vector<Register>& words) {
  std::vector<std::uint8_t> bytes(4 * words.size());
  for (std::size_t i = 0; i < words.size(); ++i) {
    store_little_endian_word(&bytes[4 * i], target.read_register(words[i]));
  }
  return bytes;
}

/// Only words that differ are written: SP is also MSP or PSP, whose old value would undo a change.
void write_words(DebugTarget& target, const std::vector<Register>& words,
                 std::span<const std::uint8_t> bytes) {
  const std::vector<std::uint8_t> old = read_words(target, words);
  if (bytes.size() != old.size()) {
    throw Malformed{};
  }
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::uint32_t value = little_endian_word(&bytes[4 * i]);
    if (value != little_endian_word(&old[4 * i])) {
      target.write_register(words[i], words[i] == Register::kPc ? value & ~1U : value);
    }
  }
}

}  // namespace

std::string target_description() {
  // Without the OS ABI, a multi-architecture GDB assumes Linux, and steps by breakpoints.
  std::string xml =
      "<?xml version='1.0'?><!DOCTYPE target SYSTEM 'gdb-target.dtd'>"
      "<target version='1.0'><architecture>arm</architecture><osabi>none</osabi>";
  std::string_view feature;
  for (const RegisterRow& row : kRegisterRows) {
    if (row.feature != feature) {
      xml += fmt::format("{}<feature name='org.gnu.gdb.arm.{}'>",
                         feature.empty() ? "" : "</feature>", row.feature);
      feature = row.feature;
    }
    for (unsigned n = 0; n < row.count; ++n) {
      xml += fmt::format("<reg name='{}{}' bitsize='{}' type='{}'{}/>", row.name,
                         row.count > 1 ? std::to_string(n) : "", 32 * row.words, row.type,
                         feature == "vfp" ? " group='float'" : "");
    }
  }
  return xml + "</feature></target>";
}

std::vector<std::uint8_t> read_register(DebugTarget& target, std::uint32_t number) {
  return read_words(target, words_of(number));
}

void write_register(DebugTarget& target, std::uint32_t number,
                    std::span<const std::uint8_t> bytes) {
  write_words(target, words_of(number), bytes);
}

std::vector<std::uint8_t> read_all_registers(DebugTarget& target) {
  return read_words(target, all_words());
}

void write_all_registers(DebugTarget& target, std::span<const std::uint8_t> bytes) {
  write_words(target, all_words(), bytes);
}

}  // namespace srsim::gdb
