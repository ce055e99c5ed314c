#include "srsim/isa/elf/file/build_target.hpp"

#include <elf.h>
#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/text.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

// The layout and the numbers are those of "Addenda to, and Errata in, the ABI for the Arm
// Architecture".
namespace srsim::elf {
namespace {

enum Architecture : std::uint8_t {
  kV7 = 10,
  kV6M = 11,
  kV6SM = 12,
  kV7EM = 13,
  kV8MBaseline = 16,
  kV8MMainline = 17,
  kV81MMainline = 21,
};

struct BuildTarget {
  std::string cpu_name;
  std::uint8_t architecture = 0;
  std::uint8_t profile = 0;
  bool has_arm_code = false;
  bool has_fpv5 = false;
};

BuildTarget read_build_target(const File& file) {
  using namespace std::string_view_literals;
  constexpr std::string_view kVendorAndFileTag = "aeabi\0\1"sv;
  constexpr std::size_t kVendorAt = 5;
  constexpr std::size_t kFileTagAt = 11;
  constexpr std::size_t kFirstTagAt = 16;
  constexpr std::uint8_t kFirstArmv8Fpu = 7;
  enum Tag {
    kRawName = 4,
    kName = 5,
    kArchitecture = 6,
    kProfile = 7,
    kArmIsaUse = 8,
    kThumbIsaUse = 9,
    kFpu = 10,
    kConformance = 67
  };

  BuildTarget target;
  const auto section =
      std::ranges::find(file.sections(), Elf32_Word{SHT_ARM_ATTRIBUTES}, &Section::type);
  const auto bytes = file.contents(section != file.sections().end() ? *section : Section{});
  if (bytes.size() < kFirstTagAt ||
      !std::ranges::equal(bytes.subspan(kVendorAt, kVendorAndFileTag.size()), kVendorAndFileTag)) {
    return target;
  }
  const std::size_t end =
      std::min(bytes.size(), kFileTagAt + little_endian_word(&bytes[kFileTagAt + 1]));
  // Each of the first tags is one byte, with a text or a one-byte value.
  for (std::size_t at = kFirstTagAt; at + 1 < end; ++at) {
    const std::uint8_t tag = bytes[at++];
    if (tag == kArchitecture) {
      target.architecture = bytes[at];
    } else if (tag == kProfile) {
      target.profile = bytes[at];
    } else if (tag == kArmIsaUse) {
      target.has_arm_code = bytes[at] != 0;
    } else if (tag == kFpu) {
      target.has_fpv5 = bytes[at] >= kFirstArmv8Fpu;
    } else if (tag == kRawName || tag == kName || tag == kConformance) {
      const std::string_view text = text_at(bytes, at);
      target.cpu_name = tag == kName ? lower_case(text) : target.cpu_name;
      at += text.size();
    } else if (tag != kThumbIsaUse) {
      break;
    }
  }
  return target;
}

/// Without an FPU, GCC gives an M7 the attributes of an M4. Its DWARF has the command line.
bool was_compiled_for_m7(const File& file) {
  const auto section = std::ranges::find(file.sections(), ".debug_str", &Section::name);
  const auto bytes = file.contents(section != file.sections().end() ? *section : Section{});
  const std::string_view texts(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  return texts.find(" -mcpu=cortex-m7") != std::string_view::npos;
}

}  // namespace

std::string objection_to_target(const File& file) {
  constexpr std::string_view kAdvice = "; compile and link it with -mcpu=cortex-m4 -mthumb";
  const BuildTarget target = read_build_target(file);
  if (target.profile == 'A' || target.profile == 'R') {
    return fmt::format("this ELF file is for an Arm Cortex-{0} ({0}-profile), not a Cortex-M{1}",
                       static_cast<char>(target.profile), kAdvice);
  }
  if (target.profile != 'M' && target.has_arm_code && file.entry() % 2 == 0) {
    return fmt::format("this ELF file holds Arm (A32) code, and a Cortex-M runs only Thumb{}",
                       kAdvice);
  }
  return "";
}

std::string target_core(const File& file) {
  const BuildTarget target = read_build_target(file);
  switch (target.architecture) {
    case kV6M:
    case kV6SM:
      return "Cortex-M0 or M0+";
    case kV7:
      return target.profile == 'M' ? "Cortex-M3" : "";
    case kV7EM:
      return target.has_fpv5 || target.cpu_name == "cortex-m7" || was_compiled_for_m7(file)
                 ? "Cortex-M7"
                 : "Cortex-M4";
    case kV8MBaseline:
      return "Cortex-M23";
    case kV8MMainline:
      return "Cortex-M33";
    case kV81MMainline:
      return "Cortex-M55 or M85";
    default:
      return "";
  }
}

}  // namespace srsim::elf
