#include "srsim/isa/elf/file/identify.hpp"

#include <elf.h>
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cstddef>
#include <string_view>
#include <utility>

#include "srsim/base/error.hpp"
#include "srsim/base/text.hpp"
#include "srsim/isa/elf/file/intel_hex.hpp"

namespace srsim::elf {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kHeadBytes = 512;
constexpr std::string_view kRawKind = "a raw binary image or other data";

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

bool starts_with_s_record(std::string_view text) {
  constexpr std::size_t kDigits = 8;
  return text.size() > kDigits && text[0] == 'S' &&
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
  if (starts_with_s_record(head)) {
    return "a Motorola S-record image";
  }
  const bool is_text =
      std::ranges::all_of(head, [](unsigned char c) { return c >= ' ' || std::isspace(c) != 0; });
  return is_text ? "text" : kRawKind;
}

std::string machine_name(unsigned machine) {
  for (const auto& [number, name] : kMachines) {
    if (number == machine) {
      return std::string(name);
    }
  }
  return fmt::format("machine type {}", machine);
}

}  // namespace

ImageFormat identify(std::span<const std::uint8_t> file, const std::filesystem::path& name,
                     bool has_address) {
  const std::string_view text(reinterpret_cast<const char*>(file.data()), file.size());
  if (text.empty()) {
    throw Error(name, "the file is empty");
  }
  const std::string ending = lower_case(name.extension().string());
  const bool is_elf = has_address ? text.starts_with(ELFMAG)
                                  : std::string_view(ELFMAG).starts_with(text.substr(0, SELFMAG));
  if (is_elf || starts_as_intel_hex(text) || ending == ".hex" || ending == ".ihex") {
    if (has_address) {
      throw Error(name,
                  fmt::format("an {} file has addresses of its own; only a raw image takes one",
                              is_elf ? "ELF" : "Intel HEX"));
    }
    return is_elf ? ImageFormat::kElf : ImageFormat::kIntelHex;
  }
  // Data may begin as anything does, but an image that boots begins with a vector table or a
  // header.
  const std::string_view kind = kind_of_foreign_file(text.substr(0, kHeadBytes));
  if (has_address || (ending == ".bin" && (kind == kRawKind || kind == "text"))) {
    return ImageFormat::kRaw;
  }
  throw Error(name, kind == kRawKind
                        ? fmt::format("this is {}, not an ELF or Intel HEX file; to load it as it "
                                      "is, give it as FILE@ADDRESS, or end its name with .bin",
                                      kind)
                        : fmt::format("this is {}, not an ELF file; give the ELF file that the "
                                      "linker wrote, or an Intel HEX or raw image made from it",
                                      kind));
}

std::string objection_to_header(std::span<const std::uint8_t> file) {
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

}  // namespace srsim::elf
