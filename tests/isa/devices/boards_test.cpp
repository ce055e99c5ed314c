// The built-in boards' devices under a processor.

#include <fmt/core.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "isa/devices/device_run.hpp"

namespace srsim::test {
namespace {

/// C, with `WORD(address)`, `host(operation, argument)` and `show(word)`. `handler` takes every
/// interrupt.
std::filesystem::path board_program(const std::string& code, std::uint32_t base) {
  const std::string frame = R"(
    #define WORD(address) (*(volatile unsigned*)(address))
    static unsigned host(unsigned operation, const void* argument) {
      register unsigned r0 __asm__("r0") = operation;
      register const void* r1 __asm__("r1") = argument;
      __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
      return r0;
    }
    static void show(unsigned word) {
      char text[12];
      char* first = text + 10;
      text[10] = ' ', text[11] = 0;
      do *--first = '0' + word % 10; while (word /= 10);
      host(4, first);
    }
    static unsigned irq(void) {
      unsigned number;
      __asm__ volatile("mrs %0, ipsr" : "=r"(number));
      return number - 16;
    }
    static void nap(unsigned irq) {
      __asm__ volatile("cpsid i" ::: "memory");
      WORD(0xE000E100 + irq / 32 * 4) = 1u << irq % 32;
      __asm__ volatile("wfi; cpsie i; isb" ::: "memory");
    }
    void handler(void), run(void);
    void reset(void) { run(); host(0x18, (void*)0x20026); }
    __attribute__((section(".vectors"), used))
    void* const vectors[100] = {(void*)0x20010000, reset, [16 ... 99] = handler};
  )";
  return cross_compile(
      {scratch_file("board.c", frame + code), "-O1", "-nostdlib", "-ereset",
       fmt::format("-Wl,-n,--section-start=.vectors={:#x},-Ttext={:#x}", base, base + 0x400)});
}

struct BoardRun : DeviceRun {
  BoardRun(const std::string& code, const std::string& given_input = "",
           const std::string& map = "stm32f4")
      : DeviceRun(board_program(code, 0x08000000), load_map(map), Tracing::kAccesses) {
    input = given_input;
    result = machine.run();
    EXPECT_EQ(result.code, 0) << result.message;
  }
  std::vector<std::uint64_t> cycles_of(std::uint32_t address) const {
    std::vector<std::uint64_t> cycles;
    for (const Access& access : accesses) {
      if (access.address == address) {
        cycles.push_back(access.cycle);
      }
    }
    return cycles;
  }
  RunResult result;
};

// 168 MHz from an 8 MHz crystal, with APB1 at 42 MHz and APB2 at 84 MHz.
const std::string kFullSpeed = R"(
  static void go_fast(void) {
    WORD(0x40023804) = 0x07405408, WORD(0x40023800) |= 0x01010000, WORD(0x40023808) = 0x9402;
  })";

TEST(Mps2Board, HasItsRegistersAndInterruptsWhereQemuHas) {
  const auto elf = board_program(R"(
    void handler(void) {
      show(irq());
      if (irq() == 10) show(WORD(0x40002034)), WORD(0x4000202C) = 1, show(WORD(0x40002024));
      else if (irq() / 2 == 4) WORD(0x40000000 + (irq() - 8) * 0x1000) = 0;
      WORD(0xE000E180) = 1u << irq();
    }
    void run(void) {
      for (unsigned base = 0x40000000; base <= 0x40002000; base += 0x1000) {
        for (unsigned at = 0; at < (base < 0x40002000 ? 0x10 : 0x3C); at += 4) show(WORD(base + at));
        for (unsigned at = 0xFD0; at < 0x1000; at += 4) show(WORD(base + at));
      }
      show(WORD(0x4002FFF8)), show(WORD(0x4002FFFC)), show(WORD(0x4002000C));
      WORD(0x40028000) = ~0u, show(WORD(0x40028000));
      for (unsigned timer = 0; timer < 2; ++timer) {
        const unsigned base = 0x40000000 + timer * 0x1000;
        WORD(base + 8) = 5000, show(WORD(base + 4));
        WORD(base) = 9, nap(8 + timer);
        show(WORD(base + 12)), WORD(base + 12) = 1, show(WORD(base + 12));
      }
      WORD(0x40002020) = 300, WORD(0x40002028) = 0xA7, nap(10);
      static const unsigned char page[] = {5, 6, 7, 9}, line[] = {3, 5, 19, 21};
      for (unsigned i = 0; i < 4; ++i) {
        const unsigned base = 0x40000000 + page[i] * 0x1000;
        WORD(base + 16) = 217, WORD(base + 8) = 5, WORD(base) = '#', nap(line[i]);
      }
    })",
                                 0);
  DeviceRun run(elf, load_map("default"));
  const RunResult result = run.machine.run();
  EXPECT_EQ(result.code, 0) << result.message;
  EXPECT_EQ(std::erase(run.output, '#'), 4U) << "QEMU drops what the other UARTs send";
  EXPECT_EQ(run.output, run_qemu(elf).out);
  EXPECT_THAT(run.output, testing::EndsWith(" 3 5 19 21 "));
  EXPECT_TRUE(result.devices.contains("timer0"));
  EXPECT_FALSE(result.devices.contains("gpio0"));
}

TEST(Mps2Board, ASystemResetReachesItsDevicesAsOnQemu) {
  const auto elf = board_program(R"(
    void handler(void) {}
    void run(void) {
      static const unsigned places[] = {0x40000000, 0x40000008, 0x40002008, 0x40004008, 0x40028000};
      for (unsigned i = 0; i < 5; ++i) show(WORD(places[i])), WORD(places[i]) = 1;
      if (WORD(0x20008000)++ != 0) return;
      WORD(0xE000ED0C) = 0x05FA0004;
      for (;;) {}
    })",
                                 0);
  DeviceRun run(elf, load_map("default"));
  EXPECT_EQ(run.machine.run().code, 0);
  EXPECT_EQ(run.output, "0 0 32 0 0 0 0 32 0 0 ");
  EXPECT_EQ(run.output, run_qemu(elf).out);
}

TEST(Stm32Board, EachTimerHasItsInterruptAndItsBussClock) {
  const BoardRun run(kFullSpeed + R"(
    void handler(void) { show(irq()), WORD(WORD(0x20000000) + 0x10) = 0; }
    void run(void) {
      static const unsigned char slot[] = {64, 0, 1, 2, 3, 4, 5, 65, 80, 81, 82, 6, 7, 8};
      static const unsigned char line[] = {25, 28, 29, 30, 50, 54, 55, 44, 24, 25, 26, 43, 44, 45};
      go_fast();
      for (unsigned i = 0; i < 14; ++i) {
        const unsigned base = WORD(0x20000000) = 0x40000000 + slot[i] * 0x400;
        WORD(0x40023840 + slot[i] / 64 * 4) = 1u << slot[i] % 64;
        WORD(base + 0x2C) = 4999, WORD(base + 0x0C) = 1, WORD(base) = 1;
        nap(line[i]), nap(line[i]);
        WORD(0x40023820 + slot[i] / 64 * 4) = 1u << slot[i] % 64;
        WORD(0x40023820 + slot[i] / 64 * 4) = 0;
        show(WORD(base));
      }
    })");
  std::string expected;
  for (const int line : {25, 28, 29, 30, 50, 54, 55, 44, 24, 25, 26, 43, 44, 45}) {
    expected += fmt::format("{0} {0} 0 ", line);
  }
  EXPECT_EQ(run.output, expected);
  for (const auto& [status, period] : {std::pair{0x40010010U, 5000U}, {0x40001010U, 10000U}}) {
    const std::vector<std::uint64_t> cycles = run.cycles_of(status);
    EXPECT_EQ(cycles.at(1) - cycles.at(0), period);
  }
}

TEST(Stm32Board, TimeFollowsTheClockAndSysTicksReferenceIsAnEighthOfIt) {
  const BoardRun run(kFullSpeed + R"(
    void handler(void) {}
    static void pause(unsigned ticks) {
      WORD(0xE000E014) = ticks - 1, WORD(0xE000E018) = 0, WORD(0xE000E010) = 3;
      __asm__ volatile("cpsid i; wfi");
      WORD(0xE000ED04) = 1u << 25;
      show(host(0x10, 0));
    }
    void run(void) { pause(16000000 / 8 / 10), go_fast(), pause(168000000 / 8 / 4); })");
  EXPECT_EQ(run.output, "10 35 ");
  const FirmwareClock clock = run.result.firmware_clock.value_or(FirmwareClock{});
  EXPECT_NEAR(clock.seconds, 0.35, 1e-4);
  EXPECT_EQ(clock.final_hz, 168'000'000U);
}

TEST(Stm32Board, ASystemResetStopsTheTimersAndTheFastClockAndLeavesItsFlag) {
  const BoardRun run(kFullSpeed + R"(
    void handler(void) {}
    void run(void) {
      show(WORD(0x40023874) >> 24), show(WORD(0x40023808)), show(WORD(0x40023844));
      show(WORD(0x40010000)), show(WORD(0xE000E200));
      if (WORD(0x40023874) >> 28 & 1) return;
      go_fast();
      WORD(0x40023844) = 1, WORD(0x4001002C) = 9, WORD(0x4001000C) = 1, WORD(0x40010000) = 1;
      while (!WORD(0xE000E200)) {}
      WORD(0x40023874) = 1u << 24, WORD(0xE000ED0C) = 0x05FA0004;
      for (;;) {}
    })");
  // RM0090: at power-on BORRSTF, PINRSTF and PORRSTF are set, and afterwards PINRSTF and SFTRSTF.
  EXPECT_EQ(run.output, "14 0 0 0 0 20 0 0 0 0 ");
  EXPECT_EQ(run.result.firmware_clock.value_or(FirmwareClock{}).final_hz, 16'000'000U);
}

/// C whose `show_cycles()` shows what `count` more copies of `instruction` cost, once each cache
/// has seen them.
std::string flash_timer(const std::string& instruction, int count) {
  return fmt::format("#define INSTRUCTION \"{}\"\n#define COUNT \"{}\"", instruction, count) + R"(
    void handler(void) {}
    __attribute__((naked, aligned(16))) static void work(void) {
      __asm__(".rept " COUNT ";" INSTRUCTION "; .endr; bx lr; .space 64");
    }
    __attribute__((naked, aligned(16))) static void more_work(void) {
      __asm__(".rept 2 * " COUNT ";" INSTRUCTION "; .endr; bx lr; .space 64");
    }
    __attribute__((noinline)) static unsigned timed(void (*volatile code)(void)) {
      code();
      const unsigned start = WORD(0xE0001004);
      code();
      return WORD(0xE0001004) - start;
    }
    static void show_cycles(void) {
      WORD(0xE000EDFC) = 1u << 24, WORD(0xE0001000) = 1;
      timed(work), timed(more_work);
      show(timed(more_work) - timed(work));
    })";
}

// A chip takes 6 cycles for each 64 bits of code with all off, 5 with its prefetch, and no more
// than the instructions' own from its cache.
TEST(Stm32Board, TheG4sFlashFeedsNopsAsAChipsDoes) {
  const BoardRun run(flash_timer("nop", 128) + R"(
    void run(void) {
      static const unsigned settings[] = {0x004, 0x104, 0x704};
      for (int i = 0; i < 3; ++i) WORD(0x40022000) = settings[i], show_cycles();
      WORD(0x40008028) = '!';
    })",
                     "", "stm32g4");
  EXPECT_EQ(run.output, fmt::format("{} {} 128 !", 32 * 6, 32 * 5));
}

// 64 instructions of 32 bits are 16 lines, each of which takes 6 cycles to read.
TEST(Stm32Board, FlashFollowsItsAccessControlRegister) {
  const BoardRun run(flash_timer("add.w r0, #1", 64) + R"(
    void run(void) {
      static const unsigned settings[] = {0, 0x005, 0x105, 0x205};
      for (int i = 0; i < 4; ++i) WORD(0x40023C00) = settings[i], show_cycles();
    })");
  EXPECT_EQ(run.output, fmt::format("64 {} {} 64 ", 16 * (6 + 3), 16 * 6));
  EXPECT_THAT(run.result.warnings, testing::IsEmpty());
}

TEST(Stm32Board, DeepSleepWarns) {
  const BoardRun run(R"(
    void handler(void) {}
    void run(void) { WORD(0xE000ED10) = 4; })");
  EXPECT_THAT(run.result.warnings, testing::ElementsAre(testing::HasSubstr("deep sleep")));
}

TEST(Stm32Board, AUsartEchoesFromItsInterruptAndAStartedStubWarnsOnce) {
  const BoardRun run(R"(
    void handler(void) { WORD(0x40004404) = WORD(0x40004404) + 1; }
    void run(void) {
      WORD(0x40026410) = 1, WORD(0x40026428) = 1, WORD(0x40013000) = 4;
      WORD(0x40023840) = 1u << 17, WORD(0x40004408) = 139, WORD(0x4000440C) = 0x202C;
      nap(38), nap(38), nap(38);
    })",
                     "HAL");
  EXPECT_EQ(run.output, "IBM");
  EXPECT_THAT(run.result.warnings,
              testing::ElementsAre(testing::StartsWith("dma2: it is started")));
}

}  // namespace
}  // namespace srsim::test
