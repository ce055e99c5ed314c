// Maps that were written when the built-in boards had fewer devices, and the boards' clocks.

#include <fmt/core.h>

#include "maps.hpp"
#include "srsim/memmap/signals.hpp"

namespace srsim::test {
namespace {

std::string on_board(const std::string& board, const std::string& yaml, const Lines& sets = {}) {
  return machine_of(parse_map("extends: " + board + "\n" + yaml, "m", {sets})) + "\n";
}

bool lacks(const std::string& machine, const std::string& name) {
  return machine.find("\n" + name + " ") == std::string::npos;
}

TEST(OlderMap, WhatItPutAtANewDevicesAddressWins) {
  for (const char* entry : {"devices: [{name: mine, type: stub, base: 0x40000400, size: 1K}]",
                            "devices: [{name: rounder, base: 0x40000000}]",
                            "memory: [{name: mine, base: 0x40000000, size: 1K, weak: true}]"}) {
    EXPECT_TRUE(lacks(on_board("default", entry), "timer0")) << entry;
    EXPECT_FALSE(lacks(on_board("default", entry), "timer1")) << entry;
  }
  EXPECT_TRUE(lacks(on_board("default", "", {"uart0.base=0x40005000"}), "uart1"));
  EXPECT_TRUE(
      lacks(on_board("stm32f4",
                     "devices: [{name: stub_50060800, type: stub, base: 0x50060800, size: 1K}]"),
            "rng"));
}

TEST(OlderMap, WhatItGaveANewDevicesNameInheritsNothing) {
  EXPECT_TRUE(mentions(on_board("default", R"(devices:
  - {name: UART1, type: cmsdk-uart, base: 0x50000000}
  - {name: spi0, type: stub, base: 0x40020000})"),
                       {"\nUART1 cmsdk-uart 50000000 1000 ffffffff\n",
                        "\nspi0 stub 40020000 1000 ffffffff unlisted=read-back\n"}));
  EXPECT_TRUE(
      mentions(on_board("stm32f4", "devices: [{name: rng, type: rounder, base: 0x60000000}]"),
               {"\nrng rounder 60000000 1000 ffffffff "}));
  EXPECT_TRUE(mentions(
      on_board("default", "memory: [{name: vga, base: 0x60000000, size: 1K}]", {"vga.size=2K"}),
      {"\nvga 60000000 800 "}));
}

TEST(OlderMap, WhatItSaysToAStubKeepsTheStub) {
  const std::string usart =
      "\nusart2 stub 40004400 400 ffffffff DR.console=true DR.fixed=0 SR.fixed=";
  EXPECT_TRUE(mentions(on_board("stm32f4", "", {"usart2.SR.fixed=0xE0"}), {usart + "224 "}));
  EXPECT_TRUE(mentions(on_board("stm32f4", "", {"usart2.unlisted=error"}), {usart + "192 "}));
  EXPECT_TRUE(mentions(on_board("stm32f4", "devices: [{name: usart2, type: stub}]"), {usart}));
  EXPECT_TRUE(mentions(on_board("stm32f4", "", {"rcc.CR.reset=0x20083", "tim3.size=4"}),
                       {"\nrcc stub ", "CR.follow=1=0, 17=16", "\ntim3 stub 40000400 4 "}));
  EXPECT_TRUE(mentions(on_board("stm32f4", R"(devices:
  - {name: tim2, registers: {MINE: {offset: 0x24, fixed: 7}}}
  - {name: spi1, registers: {CTRL: 0}}
  - {name: tim4, type: rounder})"),
                       {"\ntim2 stub 40000000 400 ffffffff MINE.fixed=7 ", "CTRL@0",
                        "\ntim4 rounder 40000800 400 ffffffff "}));
}

TEST(OlderMap, MayHaveAsManyDevicesOfItsOwnAsBefore) {
  std::string devices = "devices:\n";
  for (std::uint32_t i = 0; i < 254; ++i) {
    devices +=
        fmt::format("- {{name: d{}, type: stub, base: {:#x}, size: 4}}\n", i, 0x50000000 + 4 * i);
  }
  EXPECT_EQ(parse_map("extends: default\n" + devices).devices.size(), 256U);
}

TEST(BoardDevice, StaysItselfWhenItsOwnOptionsAreSetAndThenDoesNotGiveWay) {
  EXPECT_TRUE(mentions(on_board("stm32f4", "", {"rcc.hse=25MHz", "tim2.irq=3"}),
                       {"\nrcc stm32f4-rcc ", "\ntim2 stm32f4-timer 40000000 400 3 "}));
  EXPECT_TRUE(
      mentions(refusal_of("extends: default\ndevices: [{name: uart1, options: {input: true}},"
                          " {name: x, type: stub, base: 0x40005000}]"),
               {"overlaps"}));
}

TEST(BoardClock, IsRccsUnlessALaterLayerGivesOneOrRccIsAStub) {
  for (const auto& [set, hertz] : {std::pair{"rcc.hse=8MHz", 16'000'000U},
                                   {"cpu.clock=84MHz", 84'000'000U},
                                   {"rcc.CR.reset=0x83", 168'000'000U}}) {
    RecordingHost host;
    EXPECT_EQ(Bus(load_map("stm32f4", {{set}}), {}, host).timeline().hertz(), hertz) << set;
    EXPECT_EQ(host.warnings.size(), hertz == 168'000'000 ? 1U : 0U) << set;
  }
}

TEST(BoardClock, TimeAddsUpOverChanges) {
  Timeline timeline(16'000'000);
  timeline.change(8'000'000, 168'000'000);
  EXPECT_EQ(timeline.time_at(8'000'000 + 84'000'000, 100), 100U);
  EXPECT_EQ(timeline.time_at(8'000'000 + 83'999'999, 100), 99U);
  EXPECT_DOUBLE_EQ(timeline.seconds_at(8'000'000 + 42'000'000), 0.75);
  EXPECT_EQ(timeline.cycle_at(1'000'000'001, 1'000'000'000), 92'000'001U);
  EXPECT_EQ(timeline.cycle_at(1, 1000), 8'000'000U);
  EXPECT_EQ(timeline.cycle_at(UINT64_MAX, 1), UINT64_MAX);
}

TEST(Signals, ComeInOrderOnlyWhenTheyChangeAndCannotLoopForEver) {
  Signals signals;
  std::string seen;
  const char* refusal = nullptr;
  signals.set({"a", 1});
  signals.set({"a", 1});
  signals.set({"b", 2});
  signals.connect([&](const Signals::Change& change) {
    if (change.name == "loop") {
      refusal = signals.set({"loop", change.value + 1});
    } else {
      signals.set({"c", 3});
      seen += change.name;
    }
  });
  EXPECT_EQ(seen, "abc");
  signals.set({"loop", 0});
  EXPECT_NE(refusal, nullptr);
}

}  // namespace
}  // namespace srsim::test
