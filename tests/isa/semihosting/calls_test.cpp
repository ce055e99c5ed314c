// The numbers are those of Arm's "Semihosting for AArch32 and AArch64".

#include <gmock/gmock.h>

#include <cerrno>
#include <random>

#include "isa/semihosting/guest.hpp"

namespace srsim::test {
namespace {

using testing::HasSubstr;
using Semihosting = SemihostedGuest;

TEST_F(Semihosting, WritesCharactersTextAndBothConsoleStreams) {
  call_with(0x03, text("ab"));
  call_with(0x04, text("cd"));
  EXPECT_EQ(call(0x05, {open(":tt", 4), text("ef"), 2}), 0U);
  EXPECT_EQ(call(0x05, {open(":tt", 8), text("gh"), 2}), 0U);
  EXPECT_EQ(out, "acdef");
  EXPECT_EQ(err, "gh");
}

TEST_F(Semihosting, ReadsTheConsoleToItsEnd) {
  typed = "xyz";
  const std::uint32_t console = open(":tt", 0);
  const std::uint32_t buffer = text("........");
  EXPECT_EQ(call(0x07), unsigned{'x'});
  EXPECT_EQ(call(0x06, {console, buffer, 8}), 6U);
  EXPECT_EQ(bytes_at(buffer, 3), "yz.");
  EXPECT_EQ(call(0x06, {console, buffer, 8}), 8U);
  EXPECT_EQ(call(0x07), kFailed);
}

TEST_F(Semihosting, TheFeatureFileOffersExtendedExitAndStandardError) {
  const std::uint32_t file = open(":semihosting-features", 0);
  const std::uint32_t buffer = block({0, 0});
  EXPECT_EQ(call(0x0C, {file}), 5U);
  EXPECT_EQ(call(0x06, {file, buffer, 8}), 3U);
  EXPECT_EQ(bytes_at(buffer, 5), "SHFB\3");
  EXPECT_EQ(open(":semihosting-features", 4), kFailed);
}

TEST_F(Semihosting, OnlyAnApplicationExitCarriesTheGuestsStatus) {
  EXPECT_EQ(call_with(0x18, 0x20026).exit_code, 0);
  EXPECT_EQ(call_with(0x20, block({0x20026, 0x12A})).exit_code, 0x2A);
  const SemihostReply aborted = call_with(0x20, block({0x20023, 6}));
  EXPECT_EQ(aborted.exit_code, 1);
  EXPECT_THAT(aborted.message, HasSubstr("RunTimeErrorUnknown"));
}

TEST_F(Semihosting, ClocksFollowSimulatedTime) {
  cycle = 150'000'000ULL * 7 + 3'000'000;  // 7.02 seconds at the map's clock
  const std::uint32_t ticks = block({0, 0});
  EXPECT_EQ(call(0x10), 702U);
  EXPECT_EQ(call(0x11), 7U);
  EXPECT_EQ(call(0x31), 1'000'000'000U);
  EXPECT_EQ(call_with(0x30, ticks).r0, 0U);
  EXPECT_EQ(bytes_at(ticks, 8), bytes_at(block({7'020'000'000 - (1ULL << 32), 1}), 8));
}

TEST_F(Semihosting, GivesTheCommandLineWithTheNameAsOneWordIfItFits) {
  settings.command_line = {"a p", "n=1"};
  const std::uint32_t buffer = text("........");
  EXPECT_EQ(call(0x15, {buffer, 7}), kFailed);
  EXPECT_EQ(bytes_at(buffer, 8), "........");
  EXPECT_THAT(warnings, HasSubstr("needs 8 bytes"));
  const std::uint32_t request = block({buffer, 8});
  EXPECT_EQ(call_with(0x15, request).r0, 0U);
  EXPECT_EQ(bytes_at(buffer, 8), std::string("a_p n=1") + '\0');
  EXPECT_EQ(bytes_at(request + 4, 1), "\7");
}

TEST_F(Semihosting, GivesTheHeapAndThenTheStack) {
  settings.boot = {.heap_base = 1, .heap_limit = 2, .stack_base = 3, .stack_limit = 4};
  const std::uint32_t answer = block({0, 0, 0, 0});
  call(0x16, {answer});
  EXPECT_EQ(bytes_at(answer, 16), bytes_at(block({1, 2, 3, 4}), 16));
}

TEST_F(Semihosting, RefusesToRunACommand) {
  const std::string command = "touch " + (root / "ran").string();
  EXPECT_EQ(call(0x12, {text(command), static_cast<std::uint32_t>(command.size())}), kFailed);
  EXPECT_EQ(error_number(), EPERM);
  EXPECT_THAT(warnings, HasSubstr("SYS_SYSTEM: refused"));
  EXPECT_TRUE(std::filesystem::is_empty(root));
}

TEST_F(Semihosting, ABadPointerFailsWholeAndWarnsOnce) {
  const std::uint32_t console = open(":tt", 4);
  EXPECT_EQ(call(0x05, {console, 0x1FFFF, 2}), 2U);
  EXPECT_EQ(call(0x05, {console, 0x1FFFF, 2}), 2U);
  EXPECT_EQ(error_number(), EFAULT);
  EXPECT_EQ(out, "");
  EXPECT_EQ(warnings,
            "semihosting SYS_WRITE: bad pointer 0x0001ffff: there is no memory at 0x00020000\n");
}

TEST_F(Semihosting, RandomCallsTouchNothingOutsideTheRoot) {
  write_file(outside / "kept", "as it was");
  std::mt19937 random(1);
  const auto below = [&](std::size_t end) { return static_cast<std::uint32_t>(random() % end); };
  const auto word = [&]() -> std::uint32_t {
    const std::array<std::uint32_t, 7> words = {text("../kept"), text("a"), text(":tt"), 0x1FFFE,
                                                kUnmapped,       ~0U,       64};
    return below(2) == 0 ? words.at(below(words.size())) : below(12);
  };
  for (int trial = 0; trial < 20'000; ++trial) {
    call(below(0x33), {word(), word(), word(), word()});
  }
  EXPECT_EQ(read_file(outside / "kept"), "as it was");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(outside), {}), 2);
  EXPECT_LE(std::ranges::count(warnings, '\n'), 64);
}

}  // namespace
}  // namespace srsim::test
