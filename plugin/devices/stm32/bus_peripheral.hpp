#pragma once

#include <cstdint>
#include <string>

#include "srsim/plugin/devices/peripheral.hpp"

namespace srsim {

/// The options that say where a peripheral hangs from RCC.
inline constexpr srsim_option kBusOption =
    sdk::choice_option("bus", nullptr, "ahb1|ahb2|apb1|apb2", "The bus whose clock it takes");
inline constexpr srsim_option kRccBitOption = sdk::number_option(
    "rcc_bit", nullptr, 0, 31, "Its bit in that bus's enable and reset registers");

/// An STM32's peripheral, which RCC clocks and resets by signals.
class BusPeripheral : public Peripheral {
 protected:
  /// `divider` names the signal, among its bus's, that gives the cycles in a period of its clock.
  explicit BusPeripheral(sdk::Host host, const char* divider = "divider")
      : Peripheral(host, Narrow::kItsOwnBytes) {
    if (!host.has("bus")) {
      return;
    }
    divider_ = 0;  // until RCC says
    const std::string bus = "rcc." + host.text("bus") + ".";
    follow(bus + divider, [this](std::uint64_t value) { divider_ = value; });
    if (host.has("rcc_bit")) {
      const std::uint64_t bit = std::uint64_t{1} << host.option("rcc_bit");
      follow(bus + "enable", [this, bit](std::uint64_t bits) { is_clocked_ = (bits & bit) != 0; });
      follow(bus + "reset", [this, bit](std::uint64_t bits) {
        if ((bits & bit) != 0) {
          reset();
        }
      });
    }
  }

  std::uint64_t divider() const { return divider_ != 0 ? divider_ : 1; }
  bool lacks_rcc() const { return divider_ == 0; }
  bool is_clocked() const { return is_clocked_; }

 private:
  std::uint64_t divider_ = 1;
  bool is_clocked_ = true;
};

}  // namespace srsim
