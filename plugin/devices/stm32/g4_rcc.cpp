// The STM32G4's reset and clock control.

#include <array>

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/stm32/clock_control.hpp"

namespace srsim {
namespace {

class G4Rcc final : public ClockControl {
 public:
  explicit G4Rcc(sdk::Host host) : ClockControl(host) {
    add_setting("CR", 0x00, "Oscillators and the PLL", state_.control).on_read([this] {
      // HSI's ready flag is two bits above its enable; HSE's and the PLL's are one.
      const std::uint32_t word = state_.control;
      return (word & ~0x02020400U) | (word & 0x100) << 2 | (word & 0x01010000) << 1;
    });
    add("ICSCR", 0x04, "HSI's trimming; it has no effect").holds(state_.trimming);
    add_configuration(state_.config);
    add_setting("PLLCFGR", 0x0C, "The PLL", state_.pll);
    add("CIER", 0x18, "Interrupts; none is raised").holds(state_.interrupts);
    add("CIFR", 0x1C, "Their flags").holds(state_.flags, 0);
    add("CICR", 0x20, "Clears those").holds(state_.flags, 0);
    add_buses(state_.buses, 0x28, "SMENR");
    add("CCIPR", 0x88, "Peripherals' own clocks; it has no effect").holds(state_.choices[0]);
    add_switches("BDCR", 0x90, "The backup domain and LSE", backup_, 1);
    add_switches("CSR", 0x94, "LSI; no cause of reset is shown", state_.status, 1);
    add_switches("CRRCR", 0x98, "HSI48", state_.hsi48, 1);
    add("CCIPR2", 0x9C, "More of their own clocks").holds(state_.choices[1]);
    publish();
  }

 private:
  struct State {
    std::uint32_t control = 0x500;
    std::uint32_t trimming = 0x40000000;
    std::uint32_t config = 5;
    std::uint32_t pll = 0x1000;
    std::uint32_t interrupts = 0;
    std::uint32_t flags = 0;
    std::array<BusBits, 6> buses = {{{"AHB1", "rcc.ahb1.", 0x00, ~0U, 0x100},
                                     {"AHB2", "rcc.ahb2.", 0x04, ~0U},
                                     {"AHB3", "rcc.ahb3.", 0x08, ~0U},
                                     {"APB1", "rcc.apb1.", 0x10, ~0U, 0x400, "1"},
                                     {"APB1", "rcc.apb1_high.", 0x14, ~0U, 0, "2"},
                                     {"APB2", "rcc.apb2.", 0x18, ~0U}}};
    std::array<std::uint32_t, 2> choices{};
    std::uint32_t status = 0;
    std::uint32_t hsi48 = 0;
  };

  void reset() override {
    state_ = State();
    publish();
  }

  /// In CFGR, 1 is HSI and 2 is HSE; in PLLCFGR they are 2 and 3.
  std::uint64_t system_clock() {
    constexpr std::uint64_t kNucleosCrystal = 24 * kMegahertz;
    constexpr std::uint32_t kOn = 1U << 24;  // the PLL in CR, and its output R in PLLCFGR
    const std::uint32_t pll = state_.pll;
    if (const std::uint32_t choice = state_.config & 3; choice != 3) {
      return choice == 2 ? hse(kNucleosCrystal) : kHsi;
    }
    if ((state_.control & pll & kOn) == 0 || (pll & 2) == 0) {
      return 0;
    }
    const std::uint64_t m = 1 + (pll >> 4 & 15);
    const std::uint64_t r = 2 + 2 * (pll >> 25 & 3);
    return ((pll & 1) != 0 ? hse(kNucleosCrystal) : kHsi) * (pll >> 8 & 0x7F) / (m * r);
  }

  void publish() override {
    publish_hclk(system_clock(), state_.config);
    publish_dividers("rcc.apb1.", state_.config >> 8 & 7, 2);
    publish_dividers("rcc.apb2.", state_.config >> 11 & 7, 2);
    publish_buses(state_.buses);
  }

  State state_;
  std::uint32_t backup_ = 0;  // it outlasts a system reset
};

}  // namespace

srsim_device_type stm32g4_rcc_type() {
  return sdk::Type<G4Rcc>("stm32g4-rcc", "STM32G4 reset and clock control", 0x400)
      .options(kRccOptions);
}

}  // namespace srsim
