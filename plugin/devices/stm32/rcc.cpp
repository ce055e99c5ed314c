// The STM32F4's reset and clock control.

#include <array>

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/stm32/clock_control.hpp"

namespace srsim {
namespace {

class Rcc final : public ClockControl {
 public:
  explicit Rcc(sdk::Host host) : ClockControl(host) {
    // HSI, HSE, PLL, PLLI2S, and the PLLSAI of larger parts.
    add_switches("CR", 0x00, "Oscillators and PLLs", state_.control, 0x15010001);
    add_setting("PLLCFGR", 0x04, "The main PLL", state_.pll);
    add_configuration(state_.config);
    add("CIR", 0x0C, "Interrupts; none is raised").holds(state_.interrupts, 0xFF00);
    add_buses(state_.buses, 0x10, "LPENR");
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
  static constexpr std::uint32_t kResetFlags = 0xFE000000;  // in CSR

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

  // The PLL wants 1 to 2 MHz. Most boards have 8 MHz, and most others divide theirs down to 1 MHz.
  std::uint64_t crystal(std::uint64_t pll_divider) {
    return hse((pll_divider > 8 && pll_divider <= 26 ? pll_divider : 8) * kMegahertz);
  }

  /// 0 if the PLL is off, or set to divide by 0.
  std::uint64_t pll_output(std::uint64_t divider) {
    const std::uint64_t m = state_.pll & 0x3F;
    if ((state_.control & 1U << 24) == 0 || m * divider == 0) {
      return 0;
    }
    return ((state_.pll & 1U << 22) != 0 ? crystal(m) : kHsi) * (state_.pll >> 6 & 0x1FF) /
           (m * divider);
  }

  std::uint64_t system_clock() {
    switch (state_.config & 3) {
      case 0:
        return kHsi;
      case 1:
        return crystal(0);
      case 2:
        return pll_output(2 + 2 * (state_.pll >> 16 & 3));
      default:  // the output R of later parts
        return pll_output(state_.pll >> 28 & 7);
    }
  }

  void publish() override {
    publish_hclk(system_clock(), state_.config);
    host().set_signal("rcc.pll48", pll_output(state_.pll >> 24 & 15), now());
    const std::uint32_t timer_factor = (state_.dedicated & 1U << 24) != 0 ? 4 : 2;  // TIMPRE
    publish_dividers("rcc.apb1.", state_.config >> 10 & 7, timer_factor);
    publish_dividers("rcc.apb2.", state_.config >> 13 & 7, timer_factor);
    publish_buses(state_.buses);
  }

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
