#include "srsim/isa/elf/file/identify.hpp"

#include <elf.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstddef>
#include <string_view>
#include <utility>

#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim::elf {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kGiveTheElf = "; give the ELF file that the linker wrote";

constexpr std::array<std::pair<std::string_view, std::string_view>, 10> kMagicNumbers = {{
    {"!<arch>\n", "a static library"},
    {"MZ", "a Windows program"},
    {"\xCF\xFA\xED\xFE", "a macOS program"},
    {"UF2\n", "a UF2 image"},
    {"DfuSe", "a DFU image"},
    {"PK\x03\x04", "a zip archive"},
    {"\x1F\x8B", "a gzip archive"},
    {"BC\xC0\xDE", "LLVM bitcode"},
    {"\0asm"sv, "WebAssembly"},
    {"#!", "a script"},
}};

constexpr std::array<std::pair<unsigned, std::string_view>, 13> kMachines = {{
    {EM_386, "x86"},
    {EM_X86_64, "x86-64"},
    {EM_AARCH64, "AArch64 (64-bit Arm)"},
    {EM_RISCV, "RISC-V"},
    {EM_MIPS, "MIPS"},
    {EM_PPC, "PowerPC"},
    {EM_PPC64, "64-bit PowerPC"},
    {EM_AVR, "AVR"},
    {EM_MSP430, "MSP430"},
    {EM_XTENSA, "Xtensa"},
    {EM_SPARC, "SPARC"},
    {EM_68K, "m68k"},
    {EM_S390, "IBM Z"},
}};

bool starts_with_hex_record(std::string_view text, char mark) {
  constexpr std::size_t kDigits = 8;
  return text.size() > kDigits && text[0] == mark &&
         std::ranges::all_of(text.substr(1, kDigits),
                             [](unsigned char c) { return std::isxdigit(c) != 0; });
}

std::string_view kind_of_foreign_file(std::string_view head) {
  for (const auto& [magic, kind] : kMagicNumbers) {
    if (head.starts_with(magic)) {
      return kind;
    }
  }
  if (head.starts_with("\xEF\xBB\xBF")) {
    head.remove_prefix(3);
  }
  head.remove_prefix(std::min(head.find_first_not_of("\r\n"), head.size()));
  if (starts_with_hex_record(head, ':')) {
    return "an Intel HEX image";
  }
  if (starts_with_hex_record(head, 'S')) {
    return "a Motorola S-record image";
  }
  const bool is_text =
      std::ranges::all_of(head, [](unsigned char c) { return c >= ' ' || std::isspace(c) != 0; });
  return is_text ? "text" : "a raw binary image or other data";
}

std::string machine_name(unsigned machine) {
  for (const auto& [number, name] : kMachines) {
    if (number == machine) {
      return std::string(name);
    }
  }
  return fmt::format("machine type {}", machine);
}

/// The file-wide attributes that say which processor a program needs.
struct BuildTarget {
  std::uint32_t profile = 0;
  bool has_arm_code = false;
};

/// The layout is that of "Addenda to, and Errata in, the ABI for the Arm Architecture".
BuildTarget read_build_target(std::span<const std::uint8_t> bytes) {
  constexpr std::string_view kVendorAndFileTag = "aeabi\0\1"sv;
  constexpr std::size_t kVendorAt = 5;
  constexpr std::size_t kFileTagAt = 11;
  constexpr std::size_t kFirstTagAt = 16;
  enum Tag {
    kRawName = 4,
    kName = 5,
    kArchitecture = 6,
    kProfile = 7,
    kArmIsaUse = 8,
    kConformance = 67
  };

  BuildTarget target;
  if (bytes.size() < kFirstTagAt ||
      !std::ranges::equal(bytes.subspan(kVendorAt, kVendorAndFileTag.size()), kVendorAndFileTag)) {
    return target;
  }
  const std::size_t end =
      std::min(bytes.size(), kFileTagAt + little_endian_word(&bytes[kFileTagAt + 1]));
  // Each of the first tags is one byte, with a text or a one-byte value.
  for (std::size_t at = kFirstTagAt; at + 1 < end; ++at) {
    const std::uint8_t tag = bytes[at++];
    if (tag == kProfile) {
      target.profile = bytes[at];
    } else if (tag == kArmIsaUse) {
      target.has_arm_code = bytes[at] != 0;
    } else if (tag == kRawName || tag == kName || tag == kConformance) {
      while (at < end && bytes[at] != 0) {
        ++at;
      }
    } else if (tag != kArchitecture) {
      break;
    }
  }
  return target;
}

}  // namespace

std::string objection_to_header(std::span<const std::uint8_t> file) {
  const std::string_view head(reinterpret_cast<const char*>(file.data()),
                              std::min<std::size_t>(file.size(), 512));
  if (head.empty()) {
    return "the file is empty";
  }
  if (!std::string_view(ELFMAG).starts_with(head.substr(0, SELFMAG))) {
    return fmt::format("this is {}, not an ELF file{}", kind_of_foreign_file(head), kGiveTheElf);
  }
  if (file.size() < sizeof(Elf32_Ehdr)) {
    return fmt::format("the ELF file is truncated: it ends at byte {}, within its header",
                       file.size());
  }
  const bool big_endian = file[EI_DATA] == ELFDATA2MSB;
  const auto halfword = [&](std::size_t at) {
    return static_cast<unsigned>(big_endian ? file[at] << 8 | file[at + 1]
                                            : file[at + 1] << 8 | file[at]);
  };
  if (const unsigned machine = halfword(offsetof(Elf32_Ehdr, e_machine)); machine != EM_ARM) {
    return fmt::format("this ELF file is for {}, not for a 32-bit Arm Cortex-M",
                       machine_name(machine));
  }
  if (big_endian) {
    return "this ELF file is for big-endian Arm; the simulated processor is little-endian";
  }
  if (file[EI_CLASS] != ELFCLASS32) {
    return "this ELF file is not 32-bit, as one for a Cortex-M is";
  }
  switch (const unsigned type = halfword(offsetof(Elf32_Ehdr, e_type))) {
    case ET_EXEC:
      return "";
    case ET_REL:
      return "this is a relocatable object file, not a program; link it first";
    case ET_DYN:
      return "this is a shared library or a position-independent executable; link it statically";
    case ET_CORE:
      return "this is a core dump, not a program";
    default:
      return fmt::format("this ELF file is of type {}, not an executable", type);
  }
}

std::string objection_to_attributes(std::span<const std::uint8_t> attributes, std::uint32_t entry) {
  constexpr std::string_view kAdvice = "; compile and link it with -mcpu=cortex-m4 -mthumb";
  const BuildTarget target = read_build_target(attributes);
  if (target.profile == 'A' || target.profile == 'R') {
    return fmt::format("this ELF file is for an Arm Cortex-{0} ({0}-profile), not a Cortex-M{1}",
                       static_cast<char>(target.profile), kAdvice);
  }
  if (target.profile != 'M' && target.has_arm_code && entry % 2 == 0) {
    return fmt::format("this ELF file holds Arm (A32) code, and a Cortex-M runs only Thumb{}",
                       kAdvice);
  }
  return "";
}

}  // namespace srsim::elf
