// The STM32F4's reset and clock control. Each oscillator is ready as soon as it is enabled.

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "srsim/base/error.hpp"
#include "srsim/base/number.hpp"
#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/peripheral.hpp"

namespace srsim {
namespace {

constexpr srsim_option kRccOptions[] = {
    sdk::text_option("hse", nullptr, "The board's crystal, such as 25MHz; else it is guessed"),
};

class Rcc final : public Peripheral {
 public:
  explicit Rcc(sdk::Host host) : Peripheral(host, Narrow::kItsOwnBytes), hse_(read_hse(host)) {
    // HSI, HSE, PLL, PLLI2S, and the PLLSAI of larger parts.
    add_switches("CR", 0x00, "Oscillators and PLLs", state_.control, 0x15010001);
    add_setting("PLLCFGR", 0x04, "The main PLL", state_.pll);
    add_setting("CFGR", 0x08, "The system clock and the prescalers", state_.config).on_read([this] {
      return (state_.config & ~0xCU) | (state_.config & 3) << 2;
    });
    add("CIR", 0x0C, "Interrupts; none is raised").holds(state_.interrupts, 0xFF00);
    for (BusBits& bus : state_.buses) {
      add_setting(bus.name + "RSTR", 0x10 + bus.offset, "Resets", bus.resets);
      add_setting(bus.name + "ENR", 0x30 + bus.offset, "Clock enables", bus.enables);
      add(bus.name + "LPENR", 0x50 + bus.offset, "Clock enables in sleep; they have no effect")
          .holds(bus.sleep_enables);
    }
    add_switches("BDCR", 0x70, "The backup domain and LSE", backup_, 1);
    add_switches("CSR", 0x74, "The causes of reset, and LSI", status_, 1)
        .on_write([this](sdk::Access& access) {
          const bool removes_flags = (access.value & 1U << 24) != 0;
          status_ = (removes_flags ? 0 : status_ & kResetFlags) | (access.value & 1);
        });
    add("SSCGR", 0x80, "Spread spectrum; it has no effect").holds(state_.spread);
    add("PLLI2SCFGR", 0x84, "The PLL for I2S").holds(state_.i2s_pll);
    add("PLLSAICFGR", 0x88, "The PLL for SAI, in larger parts").holds(state_.sai_pll);
    add_setting("DCKCFGR", 0x8C, "Dedicated clocks, in larger parts", state_.dedicated);
    publish();
  }

 private:
  static constexpr std::uint64_t kMegahertz = 1'000'000;
  static constexpr std::uint64_t kHsi = 16 * kMegahertz;
  static constexpr std::uint32_t kResetFlags = 0xFE000000;  // in CSR

  struct BusBits {
    std::string name;
    std::string signal;
    std::uint32_t offset;
    std::uint32_t sleep_enables;
    std::uint32_t enables = 0;
    std::uint32_t resets = 0;
  };

  struct State {
    std::uint32_t control = 0x83;
    std::uint32_t pll = 0x24003010;
    std::uint32_t config = 0;
    std::uint32_t interrupts = 0;
    std::array<BusBits, 5> buses = {{{"AHB1", "rcc.ahb1.", 0x00, 0x7E6791FF, 0x00100000},
                                     {"AHB2", "rcc.ahb2.", 0x04, 0xF1},
                                     {"AHB3", "rcc.ahb3.", 0x08, 0x01},
                                     {"APB1", "rcc.apb1.", 0x10, 0x36FEC9FF},
                                     {"APB2", "rcc.apb2.", 0x14, 0x00075F33}}};
    std::uint32_t spread = 0;
    std::uint32_t i2s_pll = 0x20003000;
    std::uint32_t sai_pll = 0x24003000;
    std::uint32_t dedicated = 0;
  };

  void reset() override {
    constexpr std::uint32_t kSoftwareAndPinFlags = 0x14000000;
    state_ = State();
    status_ = (status_ & kResetFlags) | kSoftwareAndPinFlags;
    publish();
  }

  static std::uint64_t read_hse(const sdk::Host& host) {
    try {
      return host.has("hse")
                 ? parse_number("", host.text("hse"), Unit::kFrequency, kMegahertz, 50 * kMegahertz)
                 : 0;
    } catch (const Error& error) {
      throw sdk::BadOption("hse", error.cause());
    }
  }

  sdk::Register& add_setting(const std::string& name, std::uint32_t offset, const char* meaning,
                             std::uint32_t& word) {
    return add(name, offset, meaning).holds(word).on_write([this, &word](sdk::Access& access) {
      word = access.value;
      publish();
    });
  }

  /// Each of `enables` has its ready flag in the next bit.
  sdk::Register& add_switches(const char* name, std::uint32_t offset, const char* meaning,
                              std::uint32_t& word, std::uint32_t enables) {
    return add_setting(name, offset, meaning, word).on_read([&word, enables] {
      return (word & ~(enables << 1)) | (word & enables) << 1;
    });
  }

  // The PLL wants 1 to 2 MHz. Most boards have 8 MHz, and most others divide theirs down to 1 MHz.
  std::uint64_t hse(std::uint64_t pll_divider) {
    if (hse_ == 0) {
      hse_ = (pll_divider > 8 && pll_divider <= 26 ? pll_divider : 8) * kMegahertz;
      host().warn(fmt::format("the crystal is taken to be {} MHz; its option 'hse' gives the "
                              "board's, as in --set rcc.hse=25MHz",
                              hse_ / kMegahertz)
                      .c_str());
    }
    return hse_;
  }

  /// 0 if the PLL is off, or set to divide by 0.
  std::uint64_t pll_output(std::uint64_t divider) {
    const std::uint64_t m = state_.pll & 0x3F;
    if ((state_.control & 1U << 24) == 0 || m * divider == 0) {
      return 0;
    }
    return ((state_.pll & 1U << 22) != 0 ? hse(m) : kHsi) * (state_.pll >> 6 & 0x1FF) /
           (m * divider);
  }

  std::uint64_t system_clock() {
    switch (state_.config & 3) {
      case 0:
        return kHsi;
      case 1:
        return hse(0);
      case 2:
        return pll_output(2 + 2 * (state_.pll >> 16 & 3));
      default:  // the output R of later parts
        return pll_output(state_.pll >> 28 & 7);
    }
  }

  void publish() {
    constexpr std::array<unsigned, 16> kAhbShift = {0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 6, 7, 8, 9};
    if (const std::uint64_t hclk = system_clock() >> kAhbShift[state_.config >> 4 & 15];
        hclk != 0) {
      host().set_signal("rcc.hclk", hclk, now());
    } else {
      host().warn("the system clock is to come from a PLL that gives none, so it stays as it was");
    }
    host().set_signal("rcc.pll48", pll_output(state_.pll >> 24 & 15), now());
    publish_dividers("rcc.apb1.", state_.config >> 10 & 7);
    publish_dividers("rcc.apb2.", state_.config >> 13 & 7);
    for (const BusBits& bus : state_.buses) {
      host().set_signal(bus.signal + "enable", bus.enables, now());
      host().set_signal(bus.signal + "reset", bus.resets, now());
    }
  }

  // Timers get twice their bus's clock, or with TIMPRE four times, but never more than HCLK.
  void publish_dividers(const std::string& bus, std::uint32_t code) const {
    const std::uint32_t divider = code < 4 ? 1 : 2U << (code - 4);
    const std::uint32_t factor = (state_.dedicated & 1U << 24) != 0 ? 4 : 2;
    host().set_signal(bus + "divider", divider, now());
    host().set_signal(bus + "timer_divider", std::max(divider / factor, 1U), now());
  }

  std::uint64_t hse_;  // 0 until it is given or guessed
  State state_;
  // These outlast a system reset.
  std::uint32_t backup_ = 0;
  std::uint32_t status_ = 0x0E000000;
};

}  // namespace

srsim_device_type stm32f4_rcc_type() {
  return sdk::Type<Rcc>("stm32f4-rcc", "STM32F4 reset and clock control", 0x400)
      .options(kRccOptions);
}

}  // namespace srsim
