#include "plugin/bench.hpp"

namespace srsim::test {
namespace {

// tests/isa/devices compares the UART's registers with QEMU's.
class UartAlone : public testing::Test {
 protected:
  enum : std::uint32_t { kData = 0, kState = 4, kControl = 8, kInterrupts = 12 };
  enum : std::uint32_t { kTxOn = 1, kRxOn = 2, kTxInterrupts = 4, kRxInterrupts = 8 };
  Bench uart{"cmsdk-uart"};
};

TEST_F(UartAlone, SendsAtOnceAndHoldsItsInterruptUntilCleared) {
  uart.write(kControl, kTxOn | kTxInterrupts);
  uart.write(kData, 'a', 1);
  EXPECT_EQ(uart.device.explain(), "'a'");
  EXPECT_EQ(uart.host.output, "a");
  EXPECT_EQ(uart.read(kState), 0U);
  EXPECT_TRUE(uart.host.lines[1]);
  uart.write(kInterrupts, 1);
  EXPECT_FALSE(uart.host.lines[1]);
}

TEST_F(UartAlone, WarnsOfOutputThatIsLostAndOfAnAccessToNothing) {
  uart.write(kData, 'a');
  EXPECT_EQ(uart.host.output, "");
  EXPECT_HAS(uart.take_warnings(), "CTRL.TX_EN is 0");
  EXPECT_EQ(uart.read(0x100), 0U);
  EXPECT_HAS(uart.take_warnings(), "no register");
}

TEST_F(UartAlone, NeverWaitsForASilentConsoleAndSeesLaterInput) {
  uart.write(kControl, kRxOn);
  EXPECT_EQ(uart.read(kState), 0U);
  EXPECT_EQ(uart.read(kData), 0U);
  uart.host.input = "hi";
  uart.cycle += 10000;
  for (const char expected : {'h', 'i'}) {
    EXPECT_EQ(uart.read(kState), 2U);
    EXPECT_EQ(uart.read(kData), static_cast<std::uint32_t>(expected));
  }
  EXPECT_EQ(uart.read(kState), 0U);
}

TEST_F(UartAlone, TakesNoInputWhileDisabledOrLookedAt) {
  uart.host.input = "x";
  EXPECT_EQ(uart.read(kState), 0U);
  uart.write(kControl, kRxOn);
  EXPECT_EQ(uart.device.peek(kState, 4), 0U);
  EXPECT_EQ(uart.host.input, "x");
  uart.read(kState);
  EXPECT_EQ(uart.device.peek(kData, 4), std::uint32_t{'x'});
  EXPECT_EQ(uart.read(kState), 2U);
}

TEST_F(UartAlone, InterruptsForEachByteAndStopsListeningAtTheEndOfInput) {
  uart.write(kControl, kRxOn | kRxInterrupts);
  uart.run_event();
  EXPECT_FALSE(uart.host.lines[0]);
  uart.host.input = "ok";
  uart.host.input_ended = true;
  for (const char expected : {'o', 'k'}) {
    uart.run_event();
    EXPECT_TRUE(uart.host.lines[0]);
    uart.write(kInterrupts, 2);
    EXPECT_FALSE(uart.host.lines[0]);
    EXPECT_EQ(uart.read(kData), static_cast<std::uint32_t>(expected));
  }
  uart.run_event();
  EXPECT_EQ(uart.host.event, kNever);
}

TEST(StubDevice, ReadsBackByByteHalfwordAndWord) {
  Bench stub("stub");
  EXPECT_EQ(stub.read(0x40), 0U);
  stub.write(0x40, 0x11223344);
  stub.write(0x41, 0xAA, 1);
  EXPECT_EQ(stub.read(0x40), 0x1122AA44U);
  EXPECT_EQ(stub.read(0x42, 2), 0x1122U);
  EXPECT_HAS(stub.device.read(0x42, 4, 0).error, "spans two registers");
}

TEST(StubDevice, KeepsFixedValuesAndReadOnlyBits) {
  Bench stub("stub", settings({{"ID.fixed", "0x413"}, {"cr.reset", "0x83"}, {"CR.read_only", "3"}},
                              {{"ID", 0}, {"CR", 4}}));
  EXPECT_EQ(stub.read(4), 0x83U);
  stub.write(0, 0);
  stub.write(4, 0x100);
  EXPECT_EQ(stub.read(0), 0x413U);
  EXPECT_EQ(stub.read(4), 0x103U);
  EXPECT_EQ(stub.device.registers().at(1).reset, 0x83U);
}

TEST(StubDevice, LetsReadyBitsFollowTheirEnablesBothWays) {
  Bench stub("stub", settings({{"CR.follow", "17=16, 25 = 24"},
                               {"CFGR.follow", "3:2=1:0"},
                               {"SR.follow", "0=!cr.16"}},
                              {{"CR", 0}, {"CFGR", 8}, {"SR", 12}}));
  EXPECT_EQ(stub.read(12), 1U);
  stub.write(0, 1 << 16);
  EXPECT_EQ(stub.read(0), 3U << 16);
  EXPECT_EQ(stub.read(12), 0U);
  stub.write(0, stub.read(0) & ~(1U << 16));
  EXPECT_EQ(stub.read(0), 0U);
  stub.write(8, 2);
  EXPECT_EQ(stub.read(8), 0xAU);
}

TEST(StubDevice, TreatsUnlistedOffsetsAsItIsTold) {
  for (const auto& [rule, expected] : {std::pair{"zero", 0U}, {"ones", 0xFFFFFFFFU}}) {
    Bench stub("stub", settings({{"unlisted", rule}}));
    stub.write(8, 5);
    EXPECT_EQ(stub.read(8), expected);
  }
  Bench strict("stub", settings({{"unlisted", "error"}}));
  EXPECT_HAS(strict.device.write(8, 4, 0, 0).error, "lists no register");
}

TEST(StubDevice, PrintsWhatIsWrittenToAConsoleRegister) {
  Bench stub("stub", settings({{"DR.console", "true"}}, {{"DR", 4}}));
  stub.write(4, 0x100 | 'A');
  stub.write(0, 'B');
  EXPECT_EQ(stub.host.output, "A");
}

TEST(StubDevice, BoundsWhatItRemembers) {
  DeviceSettings given;
  given.window_size = 0x20000000;
  Bench stub("stub", given);
  for (std::uint32_t offset = 0; offset < 0x100000; offset += 4) {
    stub.write(offset, offset);
  }
  EXPECT_HAS(stub.device.write(0x100000, 4, 1, 0).error, "at most 1 MiB");
  stub.write(8, 1);
  EXPECT_EQ(stub.read(8), 1U);
}

TEST(StubDevice, RefusesARuleThatItCannotFollow) {
  for (const auto& [rule, cause] : {std::pair{"17", "no '='"},
                                    {"32=0", "out of range"},
                                    {"3:2=0", "differ in width"},
                                    {"2:3=0:1", "high bit comes first"},
                                    {"1=0, 1=2", "an earlier rule"},
                                    {"1=CRR.0", "did you mean 'CR'?"}}) {
    const DeviceSettings given = settings({{"CR.follow", rule}}, {{"CR", 0}});
    EXPECT_HAS(error_of([&] { builtin_device_type("", "stub").registers(given); }), cause);
  }
}

}  // namespace
}  // namespace srsim::test
