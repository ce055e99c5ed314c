#include "guest.hpp"
#include "support/firmware.hpp"

namespace srsim::test {
namespace {

void expect_agreement(const Metrics& metrics) {
  EXPECT_GT(metrics.at("checks"), 50'000);
  EXPECT_EQ(metrics.at("failures"), 0);
}

TEST(Driver, UnitAndTwinFollowTheDefinitionOfRounding) {
  expect_agreement(metrics_of(run_guest(test_firmware("agreement_O2"), "")));
}

TEST(Driver, WorksUnoptimised) {
  expect_agreement(metrics_of(run_guest(test_firmware("agreement_O0"), "cases=30")));
}

TEST(Driver, TwinFollowsTheDefinitionOnQemu) {
  expect_agreement(metrics_on_qemu(test_firmware("agreement_O2"), "unit=no"));
}

TEST(Driver, TwinFollowsEveryOptionOfTheUnit) {
  const std::pair<const char*, const char*> cases[] = {
      {"adder_bits=8", ""},
      {"adder_bits=1", ""},
      {"adder_bits=4 carry_in=true", "carry_in=yes"},
      {"adder_bits=4 unbiased=true", "carry_in=unbiased"},
      {"adder_bits=31 unbiased=true", "carry_in=unbiased"},
      {"prng=kiss64 latency=5", ""},
      {"bf16_overflow=infinity", "overflow=infinity"}};
  for (const auto& [settings, arguments] : cases) {
    SCOPED_TRACE(settings);
    expect_agreement(metrics_of(run_guest(test_firmware("agreement_O2"),
                                          std::string("cases=30 ") + arguments, settings, 7)));
  }
}

TEST(Driver, TheAgreementCheckNoticesAnotherUnit) {
  EXPECT_EQ(run_guest(test_firmware("agreement_O2"), "cases=5", "adder_bits=4 carry_in=true").code,
            1);
}

TEST(Driver, BuildsAndAgreesWithClang) {
  const auto workloads = source_dir() / "workloads";
  const auto object = scratch_dir() / "agreement.o";
  const Finished clang = run_process(
      {"clang", "--target=thumbv7em-none-eabihf", "-mcpu=cortex-m4", "-O2", "-ffreestanding",
       "-fshort-enums", "-Wall", "-Wextra", "-Werror", "-I", workloads / "include", "-c",
       source_dir() / "tests/workloads/firmware/agreement.c", "-o", object});
  ASSERT_EQ(clang.status, 0) << clang.err;
  Command link{object,
               "-I",
               workloads / "include",
               "-nostartfiles",
               "-Wl,--gc-sections",
               "-T",
               workloads / "runtime/memory.ld",
               "-T",
               workloads / "runtime/sections.ld"};
  for (const auto& file : std::filesystem::directory_iterator(workloads / "runtime")) {
    if (file.path().extension() == ".c") {
      link.push_back(file.path());
    }
  }
  expect_agreement(metrics_of(run_guest(cross_compile(link), "cases=30")));
}

// Its status is the number of wrong products. It is no file, since the linter has no stdfix.h.
constexpr std::string_view kIsoTypes = R"(
#include <stdfix.h>

#include "srsim/soft_round.h"

#define WRONG(a, b, product) (ROUNDER_MUL(a, b, ROUNDER_SR) != (product))

int main(void) {
  const accum a = 1.5k;
  volatile accum b = 2.25k;
#ifdef REFUSED
  return REFUSED != 0;
#endif
  return WRONG(a, b, 3.375k) + WRONG(a, -0.25lr, -0.375k) + WRONG(-a, 0.75ulr, -1.125k) +
         WRONG(-0.5lr, 0.75ulr, -0.375lr) + WRONG(1.5hk, -2.25hk, -3.375hk) +
         WRONG(1.5hk, -0.25r, -0.375hk) + WRONG(-1.5hk, 0.75ur, -1.125hk) +
         WRONG(-0.5r, 0.75ur, -0.375r) + WRONG(300.0k, 300.0k, ACCUM_MAX) +
         WRONG(ROUNDER_MUL(a, a, ROUNDER_RN), b, 5.0625k);
}
)";

Command iso_types_arguments() {
  return {"-O2",
          "-Wall",
          "-Wextra",
          "-Werror",
          "--specs=rdimon.specs",
          "-I",
          source_dir() / "workloads/include",
          scratch_file("iso_types.c", kIsoTypes)};
}

TEST(Driver, MultipliesIsoFixedPointTypes) {
  EXPECT_EQ(run_guest(cross_compile(iso_types_arguments()), "").code, 0);
}

TEST(Driver, RefusesAnIsoFixedPointTypeInPlaceOfRawBits) {
  for (const auto& [call, cause] : {std::pair{"rounder_mul_s1615(a, b, ROUNDER_SR)", "raw bits"},
                                    {"rounder_mul_s1615_u032(1, 0.5ulr, ROUNDER_RN)", "raw bits"},
                                    {"rounder_s32_to_s16(a, ROUNDER_RN)", "raw bits"},
                                    {"soft_mul_s1615(a, 1, SOFT_NEAREST)", "raw bits"},
                                    {"soft_s32_to_s32(a, 7, SOFT_NEAREST)", "raw bits"},
                                    {"ROUNDER_MUL(a, 1.5hk, ROUNDER_RN)", "_Generic"},
                                    {"ROUNDER_MUL(a, 2, ROUNDER_RN)", "_Generic"}}) {
    Command command = iso_types_arguments();
    command.insert(command.begin(), {"arm-none-eabi-gcc", "-mcpu=cortex-m4", "-fsyntax-only",
                                     std::string("-DREFUSED=") + call});
    const Finished compiler = run_process(command);
    EXPECT_NE(compiler.status, 0) << call;
    EXPECT_NE(compiler.err.find(cause), std::string::npos) << compiler.err;
  }
}

TEST(Driver, RefusesAnIsoFixedPointTypeUnderClangToo) {
  for (const std::string type : {"int", "float", "_Accum", "unsigned long _Fract"}) {
    const Finished clang = run_process(
        {"clang", "--target=thumbv7em-none-eabi", "-ffixed-point", "-ffreestanding",
         "-fsyntax-only", "-I", source_dir() / "workloads/include",
         scratch_file("use.c", "#include <srsim/rounder.h>\nint f(" + type +
                                   " a) { return rounder_mul_s1615(1, a, ROUNDER_SR); }")});
    EXPECT_EQ(clang.status == 0, type.find('_') == std::string::npos) << clang.err;
    EXPECT_EQ(clang.err.find("raw bits") != std::string::npos, type.find('_') != std::string::npos)
        << type << clang.err;
  }
}

TEST(Driver, SeedsAsTheCommandLineDoes) {
  const auto elf = test_firmware("seeding");
  for (const char* settings : {"prng=jkiss32", "prng=kiss64"}) {
    for (const std::uint64_t seed : {std::uint64_t{0}, std::uint64_t{42}, UINT64_MAX}) {
      const Metrics by_driver =
          metrics_of(run_guest(elf, "seed=" + std::to_string(seed), settings));
      EXPECT_EQ(by_driver, metrics_of(run_guest(elf, "", settings, seed)));
      EXPECT_NE(by_driver.at("word_at_1"), by_driver.at("after_reset"));
      EXPECT_EQ(by_driver.at("word_at_1"), by_driver.at("replayed"));
    }
  }
}

TEST(Driver, KnowsTheGeneratorsResetStates) {
  const auto elf = test_firmware("seeding");
  EXPECT_EQ(metrics_of(run_guest(elf, "seed=1")).at("after_reset"), 2580135033);
  EXPECT_EQ(metrics_of(run_guest(elf, "seed=1", "prng=kiss64")).at("after_reset"), 560241513);
}

TEST(Interrupts, AHandlerThatOverwritesARoundingGivesAWarning) {
  for (const std::string source : {"pended", "timer"}) {
    SCOPED_TRACE(source);
    const RunResult result = run_guest(test_firmware("interrupted"), "safe=no source=" + source);
    EXPECT_GT(Metrics(result.metrics.begin(), result.metrics.end()).at("wrong"), 0);
    std::size_t overwrites = 0;
    for (const std::string& warning : result.warnings) {
      if (warning.find("overwrit") != std::string::npos &&
          warning.find("SysTick_Handler") != std::string::npos) {
        ++overwrites;
      }
    }
    EXPECT_EQ(overwrites, 1) << "once for the handler's one store";
  }
}

TEST(Interrupts, TheSafeFormAvoidsTheWarningAndRestoresConfig) {
  for (const std::string source : {"pended", "timer"}) {
    SCOPED_TRACE(source);
    const Metrics run =
        metrics_of(run_guest(test_firmware("interrupted"), "safe=yes source=" + source));
    EXPECT_GT(run.at("interrupts"), 1000);
    EXPECT_EQ(run.at("wrong"), 0);
    EXPECT_EQ(run.at("bits"), 5);
  }
}

}  // namespace
}  // namespace srsim::test
