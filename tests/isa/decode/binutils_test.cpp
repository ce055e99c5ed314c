// GNU binutils share no code with Capstone. Their disassembler names each encoding, and their
// assembler says whether the processor has that instruction.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>
#include <sstream>

#include "encodings.hpp"
#include "srsim/isa/decode/decoder.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace srsim::test {
namespace {

constexpr std::uint32_t kSlot = 4;

struct Listed {
  std::uint32_t encoding = 0;
  std::string mnemonic{};  // "" if the disassembler knows none
  std::string operands{};
};

enum class Verdict { kHasIt, kLacksIt, kUnpredictableOrAlias };

std::string slot_bytes(std::uint32_t encoding) {
  const std::uint32_t word =
      encoding > 0xFFFF ? encoding >> 16 | encoding << 16 : encoding | 0xBF00U << 16;
  return {reinterpret_cast<const char*>(&word), kSlot};
}

std::vector<Listed> list_with_objdump(const std::vector<std::uint32_t>& encodings) {
  std::string image;
  std::vector<Listed> listing;
  for (const std::uint32_t encoding : encodings) {
    image += slot_bytes(encoding);
    listing.push_back({encoding});
  }
  std::istringstream text(
      run_process({"arm-none-eabi-objdump", "-Dz", "-bbinary", "-marmv7e-m", "-Mforce-thumb",
                   "--no-show-raw-insn", scratch_file("sweep.bin", image)})
          .out);
  for (std::string line; std::getline(text, line);) {
    const std::size_t colon = line.find(":\t");
    const std::size_t address = std::strtoul(line.c_str(), nullptr, 16);
    if (colon != std::string::npos && address % kSlot == 0) {
      Listed& listed = listing.at(address / kSlot);
      std::istringstream fields(line.substr(colon + 2));
      std::getline(fields, listed.mnemonic, '\t');
      std::getline(fields, listed.operands, '\t');
    }
  }
  return listing;
}

/// The line that should assemble to the same bits again.
std::string source_line(const Listed& listed, std::size_t address) {
  std::string operands = listed.operands;
  const std::size_t target = operands.find("0x");
  if ((listed.mnemonic.starts_with('b') || listed.mnemonic.starts_with("cb")) &&
      listed.mnemonic != "bkpt" && target != std::string::npos &&
      operands.find("#0x") == std::string::npos) {
    const auto distance = std::stoul(operands.substr(target), nullptr, 16) - address;
    operands = fmt::format("{}.+({})", operands.substr(0, target), static_cast<int>(distance));
  }
  const bool needs_width = listed.encoding > 0xFFFF && !listed.mnemonic.empty() &&
                           listed.mnemonic.find('.') == std::string::npos;
  return fmt::format("{}{} {}", listed.mnemonic, needs_width ? ".w" : "", operands);
}

std::vector<Verdict> judge_with_assembler(const std::vector<Listed>& listing, CpuModel model) {
  std::string source = ".syntax unified; .thumb\n";
  for (std::size_t slot = 0; slot < listing.size(); ++slot) {
    source += fmt::format(".org {}; {}\n", slot * kSlot, source_line(listing[slot], slot * kSlot));
  }
  const std::filesystem::path file = scratch_file("sweep.s", source);
  const bool m3 = model == CpuModel::kCortexM3;
  const Finished assembled =
      run_process({"arm-none-eabi-as", "-Z", m3 ? "-mcpu=cortex-m3" : "-mcpu=cortex-m4",
                   m3 ? "-mfpu=softvfp" : "-mfpu=fpv4-sp-d16", "-o", "sweep.o", "sweep.s"},
                  {.directory = file.parent_path()});
  run_process({"arm-none-eabi-objcopy", "-Obinary", "sweep.o", "sweep.bin"},
              {.directory = file.parent_path()});
  const std::string image = read_file(file.parent_path() / "sweep.bin");

  std::vector<Verdict> verdicts;
  for (std::size_t slot = 0; slot < listing.size(); ++slot) {
    const std::size_t size = listing[slot].encoding > 0xFFFF ? 4 : 2;
    const bool same =
        slot * kSlot < image.size() &&
        image.compare(slot * kSlot, size, slot_bytes(listing[slot].encoding), 0, size) == 0;
    verdicts.push_back(listing[slot].mnemonic.empty() ? Verdict::kLacksIt
                       : same                         ? Verdict::kHasIt
                                                      : Verdict::kUnpredictableOrAlias);
  }
  std::istringstream messages(assembled.err);
  for (std::string line; std::getline(messages, line);) {
    const std::size_t number = std::strtoul(line.c_str() + (line.find(':') + 1), nullptr, 10);
    if (number >= 2 && verdicts.at(number - 2) != Verdict::kLacksIt) {
      const bool lacks = line.find("does not support") != std::string::npos ||
                         line.find("out of range for selected") != std::string::npos;
      verdicts[number - 2] = lacks ? Verdict::kLacksIt : Verdict::kUnpredictableOrAlias;
    }
  }
  return verdicts;
}

/// Where binutils 2.40 and the ARMv7-M Architecture Reference Manual differ, the manual wins.
Verdict corrected(Verdict verdict, const Listed& listed) {
  const std::string text = listed.mnemonic + " " + listed.operands;
  const auto has_any = [&text](std::initializer_list<const char*> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [&text](const char* part) { return text.find(part) != std::string::npos; });
  };
  const bool other_float_register = has_any({"vmrs", "vmsr"}) && !has_any({"fpscr"});
  const std::size_t last_d = text.rfind(" d");
  const bool beyond_d15 = text.starts_with("vmov") && last_d != std::string::npos &&
                          std::stoi(text.substr(last_d + 2)) > 15;
  if (other_float_register || beyond_d15 ||
      has_any({".f64", "vcvta", "vcvtm", "vcvtn", "vcvtp", "blx 0x", "bxj", "setend", "stc", "ldc",
               "_NS", "SPLIM", "subs pc"})) {
    return Verdict::kLacksIt;
  }
  const bool preload_writes_back = text.starts_with("pl") && !text.ends_with(']');
  const bool floats_with_pc = text.starts_with('v') && has_any({" pc"});
  // Later architectures name some hints and barrier options that are harmless in this one.
  const bool later_name = has_any({"aut ", "bti ", "pac ", "esb ", "sevl", "dfb ", "pldw "});
  if (preload_writes_back || later_name || floats_with_pc || has_any({"vmov.32", "CPSR"})) {
    return Verdict::kUnpredictableOrAlias;
  }
  return verdict;
}

/// The manual's timing tables, by mnemonic. The first match counts; '*' ends a prefix.
TimingClass class_in_manual(const Listed& listed) {
  using enum TimingClass;
  static const std::vector<std::pair<TimingClass, std::string>> rows = {
      {kFloatDivide, "vdiv vsqrt"},
      {kFloatMultiplyAccumulate, "vmla vmls vnmla vnmls vfma vfms vfnma vfnms"},
      {kFloatArithmetic, "vadd vsub vmul vnmul vcvt*"},
      {kFloatTransfer, "vld* vst* vpush vpop fldm* fstm*"},
      {kFloatMove, "vmov vabs vneg vcmp* vmrs vmsr"},
      {kDivide, "sdiv udiv"},
      {kMultiply, "mul muls"},
      {kMultiplyAccumulate, "mla mls"},
      {kLongMultiply, "smull umull"},
      {kLongMultiplyAccumulate, "smlal umlal"},
      {kEvent, "svc bkpt wfi wfe sev yield"},
      {kNop, "nop sevl dbg csdb esb aut bti pac*"},
      {kPreload, "pld* pli"},
      {kLoadPair, "ldrd"},
      {kStorePair, "strd"},
      {kStoreExclusive, "strex*"},
      {kLoad, "ldr*"},
      {kStore, "str*"},
      {kLoadMultiple, "ldm* pop"},
      {kStoreMultiple, "stm* push"},
      {kSpecialRegister, "mrs msr cps*"},
      {kBarrier, "dmb dsb ssbb pssbb dfb"},
      {kInstructionBarrier, "isb"},
      {kTableBranch, "tbb tbh"},
      {kCompareAndBranch, "cbz cbnz"},
      {kBranchToRegister, "bx blx"},
      {kAlu,
       "ad* and* asr* bf* bic* cl* cm* eor* ls* mov* mvn* neg* or* rbit rev* ror* rrx* rsb* sbc* "
       "sbfx ssat sub* sxtb sxth teq tst ubfx usat uxtb uxth"},
      {kBranch, "b*"},
      {kDsp, "pkh* q* s* ua* uh* um* uq* us* ux*"},
  };
  static std::map<std::string, TimingClass> known;
  const std::string name = listed.mnemonic.substr(0, listed.mnemonic.find('.'));
  if (!known.contains(name)) {
    known[name] = kNone;
    for (auto row = rows.rbegin(); row != rows.rend(); ++row) {
      std::istringstream words(row->second);
      for (std::string word; words >> word;) {
        if (word == name || (word.back() == '*' && name.starts_with(word.erase(word.size() - 1)))) {
          known[name] = row->first;
        }
      }
    }
  }

  const std::string& operands = listed.operands;
  const TimingClass timing = known[name];
  const std::size_t in_brackets = operands.find(", ", operands.find('['));
  if (listed.encoding == 0x46C0) {  // MOV r8, r8, which is listed as NOP
    return kAlu;
  }
  if (timing == kLoad && operands.starts_with("pc, ")) {
    return (listed.encoding >> 21 & 3) == 2 ? kLoadPc : kPreload;
  }
  if (timing == kStore && in_brackets != std::string::npos && operands[in_brackets + 2] != '#') {
    return kStoreRegisterOffset;
  }
  if (timing == kLoadMultiple && operands.ends_with("pc}")) {
    return kLoadMultiplePc;
  }
  if (name == "vmov" && operands.find(',') != operands.rfind(',')) {
    return kFloatMovePair;
  }
  if ((name == "vldr" || name == "vstr") && operands.starts_with('s')) {
    return name == "vldr" ? kFloatLoad : kFloatStore;
  }
  if (operands.starts_with("pc, ") && name == "add") {
    return kAddPc;
  }
  if (timing == kBranchToRegister || (name == "mov" && operands.starts_with("pc, "))) {
    return operands.ends_with("lr") ? kBranchToLr : kBranchToRegister;
  }
  return timing;
}

class BinutilsSweep : public testing::TestWithParam<CpuModel> {};

TEST_P(BinutilsSweep, EveryInstructionOfTheModelHasItsClassAndNoOtherHasOne) {
  std::vector<std::uint32_t> encodings = narrow_encodings();
  for (const auto& more : {dense_encodings(), wide_encodings(deepened(24))}) {
    encodings.insert(encodings.end(), more.begin(), more.end());
  }
  const std::vector<Listed> listing = list_with_objdump(encodings);
  const std::vector<Verdict> verdicts = judge_with_assembler(listing, GetParam());

  Decoder decoder(GetParam());
  std::set<TimingClass> classes;
  std::map<std::string, std::string> wrong;  // one example for each mnemonic
  for (std::size_t slot = 0; slot < listing.size(); ++slot) {
    const Listed& listed = listing[slot];
    const Verdict verdict = corrected(verdicts[slot], listed);
    const TimingClass ours = decoder.decode(0, listed.encoding, 0).timing;
    const TimingClass expected =
        verdict == Verdict::kLacksIt ? TimingClass::kNone : class_in_manual(listed);
    const bool may_refuse = verdict == Verdict::kUnpredictableOrAlias;
    if (ours != expected && !(may_refuse && ours == TimingClass::kNone)) {
      wrong[listed.mnemonic] =
          fmt::format("{:x} {} {}: class {}, not {}", listed.encoding, listed.mnemonic,
                      listed.operands, static_cast<int>(ours), static_cast<int>(expected));
    }
    if (verdict == Verdict::kHasIt) {
      classes.insert(ours);
    }
  }
  for (const auto& [mnemonic, example] : wrong) {
    ADD_FAILURE() << example;
  }
  // The sweep reached all classes but IT; on a Cortex-M3, less DSP and eight of floating point.
  classes.erase(TimingClass::kNone);
  const auto all = static_cast<std::size_t>(TimingClass::kFloatTransfer) - 1;
  EXPECT_EQ(classes.size(), GetParam() == CpuModel::kCortexM3 ? all - 9 : all);
}

INSTANTIATE_TEST_SUITE_P(Decoder, BinutilsSweep,
                         testing::Values(CpuModel::kCortexM4F, CpuModel::kCortexM3));

}  // namespace
}  // namespace srsim::test
