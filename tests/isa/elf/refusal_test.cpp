#include <elf.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include "memmap/maps.hpp"
#include "srsim/isa/elf/program.hpp"
#include "support/firmware.hpp"
#include "support/paths.hpp"

namespace srsim::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::StartsWith;

std::string refusal_of_file(const std::filesystem::path& path) {
  return refusal_by([&] { Program::load(path); });
}

std::string refusal_of_bytes(const std::string& bytes) {
  return refusal_by([&] { Program::parse({bytes.begin(), bytes.end()}, "app.elf"); });
}

TEST(ElfRefusal, NamesAFileThatIsMissingOrIsNoFile) {
  const std::filesystem::path folder = scratch_dir();
  ASSERT_EQ(mkfifo((folder / "pipe").c_str(), 0600), 0);
  EXPECT_THAT(refusal_of_file(folder / "none.elf"),
              AllOf(StartsWith(folder / "none.elf"), HasSubstr("No such file")));
  EXPECT_THAT(refusal_of_file(folder), HasSubstr("a directory"));
  EXPECT_THAT(refusal_of_file(folder / "pipe"), HasSubstr("a pipe"));
  EXPECT_THAT(refusal_of_bytes(""), HasSubstr("empty"));
}

TEST(ElfRefusal, StatesTheLimitForAHugeFile) {
  const std::filesystem::path file = scratch_file("huge.elf", ELFMAG);
  std::filesystem::resize_file(file, kMaxElfBytes + 1);
  EXPECT_THAT(refusal_of_file(file), HasSubstr("256 MiB"));
}

TEST(ElfRefusal, CallsEveryPrefixOfAProgramTruncated) {
  const std::string whole = read_file(assemble("nop"));
  ASSERT_EQ(refusal_of_bytes(whole), "accepted");
  for (std::size_t size = 1; size < whole.size(); size += size < 200 ? 1 : 37) {
    ASSERT_THAT(refusal_of_bytes(whole.substr(0, size)), HasSubstr("truncated")) << size;
  }
}

TEST(ElfRefusal, NamesAnImageThatCannotBeLoadedAsItIs) {
  const std::filesystem::path elf = assemble("nop");
  for (const auto& [format, name] :
       {std::pair{"srec", "S-record"}, std::pair{"binary", "raw binary"}}) {
    const std::filesystem::path image = scratch_dir() / "image";
    ASSERT_EQ(run_process({"arm-none-eabi-objcopy", "-O", format, elf, image}).status, 0);
    EXPECT_THAT(refusal_of_file(image), HasSubstr(name));
  }
}

TEST(ElfRefusal, NamesAnObjectFileAndAProgramForAnotherProcessor) {
  const std::filesystem::path source = scratch_file("start.c", "void _start(void) { for (;;); }");
  EXPECT_THAT(refusal_of_file(cross_compile({"-c", source})), HasSubstr("object file"));
  EXPECT_THAT(refusal_of_file(cross_compile({"-nostdlib", "-mbig-endian", source})),
              HasSubstr("big-endian"));
  EXPECT_THAT(refusal_of_file(cross_compile({"-nostdlib", "-mcpu=cortex-a9", source})),
              HasSubstr("Cortex-A"));
  EXPECT_THAT(refusal_of_file(cross_compile(
                  {"-nostdlib", "-mcpu=arm7tdmi", "-marm", "-mfloat-abi=soft", source})),
              HasSubstr("A32"));
  for (const auto& [target, name] :
       {std::pair{"riscv32", "RISC-V"}, std::pair{"aarch64", "AArch64"},
        std::pair{"x86_64", "x86-64"}}) {
    const std::filesystem::path foreign = scratch_dir() / "foreign";
    ASSERT_EQ(run_process({"clang", "-target", target, "-c", source, "-o", foreign}).status, 0);
    EXPECT_THAT(refusal_of_file(foreign), HasSubstr(name));
  }
}

TEST(ElfRefusal, CallsASegmentThatWrapsAroundCorrupt) {
  std::string bytes = read_file(assemble("nop"));
  bytes.replace(sizeof(Elf32_Ehdr) + offsetof(Elf32_Phdr, p_paddr), 4, "\xF0\xFF\xFF\xFF");
  EXPECT_THAT(refusal_of_bytes(bytes), HasSubstr("corrupt"));
}

}  // namespace
}  // namespace srsim::test
