#include "srsim/isa/elf/loader.hpp"

#include <gmock/gmock.h>

#include "isa/elf/quiet_host.hpp"
#include "memmap/maps.hpp"
#include "srsim/isa/elf/guest_memory.hpp"
#include "support/firmware.hpp"
#include "support/paths.hpp"

namespace srsim::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// A table, code and initial data in flash, and directly after them a constant, where zeros would
/// land if .bss were filled at its load address.
std::filesystem::path flash_image(const std::string& flash, const Command& flags = {}) {
  const std::filesystem::path script = scratch_file(
      "flash.ld", R"(
      MEMORY { flash : ORIGIN = )" +
                      flash + R"(, LENGTH = 4K  ram : ORIGIN = 0x20000000, LENGTH = 4K }
      SECTIONS {
        .text : { *(.text) } > flash
        .data : { *(.data) } > ram AT > flash
        .bss : { *(.bss) } > ram
        .rodata : { *(.rodata) } > flash
      })");
  Command command = {"-nostdlib", "-T", script, scratch_file("image.s", R"(
      .word 0x20001000, reset
      .thumb_func
      reset: bkpt; nop
      .data; .word 0x11111111
      .bss; .space 64
      .section .rodata; .word 0x22222222
      )")};
  command.insert(command.end(), flags.begin(), flags.end());
  return cross_compile(command);
}

class ElfLoader : public testing::Test {
 protected:
  BootState load(const std::filesystem::path& elf, const Map& map = load_map("default")) {
    bus = std::make_unique<Bus>(map, 1, host);
    return load_program(*Program::load(elf), *bus);
  }

  QuietHost host;
  std::unique_ptr<Bus> bus;
};

TEST_F(ElfLoader, PutsDataAtItsLoadAddressAndNoZerosAfterIt) {
  load(flash_image("0"));
  EXPECT_EQ(peek_word(*bus, 12), 0x11111111U);
  EXPECT_EQ(peek_word(*bus, 16), 0x22222222U);
  EXPECT_EQ(peek_word(*bus, 0x20000000), 0U);
}

TEST_F(ElfLoader, BootsFromAVectorTableWhereverTheImageStarts) {
  for (const std::uint32_t flash : {0U, 0x8000U, 0x8200U, 0x21000000U}) {
    for (const Command& flags : {Command{}, Command{"-s"}}) {
      const BootState boot = load(flash_image(std::to_string(flash), flags));
      EXPECT_TRUE(boot.has_vector_table) << flash;
      EXPECT_EQ(boot.vector_table, flash);
      EXPECT_EQ(boot.sp, 0x20001000U);
      EXPECT_EQ(boot.pc, flash + 9);
    }
  }
}

TEST_F(ElfLoader, WithNoTableStartsAtTheEntryWithTheStackAtTheTopOfRam) {
  const std::filesystem::path elf =
      cross_compile({"--specs=rdimon.specs", scratch_file("main.c", "int main(void) {}")});
  const BootState boot = load(elf);
  EXPECT_FALSE(boot.has_vector_table);
  EXPECT_EQ(boot.pc, Program::load(elf)->find_symbols("_start").at(0)->address + 1);
  EXPECT_EQ(boot.sp, 0x22000000U);
  EXPECT_EQ(load(elf, load_map("spinnaker2-pe")).sp, 128U * 1024);
}

TEST_F(ElfLoader, SaysWhatMemoryASegmentNeeds) {
  EXPECT_THAT(refusal_by([&] { load(flash_image("0x08000000")); }),
              AllOf(HasSubstr("no memory at 0x08000000"), HasSubstr("base: 0x08000000"),
                    HasSubstr("--map stm32f4")));
}

}  // namespace
}  // namespace srsim::test
