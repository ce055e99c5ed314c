#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "srsim/plugin/devices/peripheral.hpp"

namespace srsim {

inline constexpr srsim_option kRccOptions[] = {
    sdk::text_option("hse", nullptr, "The board's crystal, such as 25MHz; else it is guessed"),
};

/// What the STM32s' RCCs have in common. Each oscillator is ready as soon as it is enabled.
class ClockControl : public Peripheral {
 protected:
  static constexpr std::uint64_t kMegahertz = 1'000'000;
  static constexpr std::uint64_t kHsi = 16 * kMegahertz;

  /// A bus's three registers with a bit for each peripheral.
  struct BusBits {
    std::string name;
    std::string signal;
    std::uint32_t offset;  // from the first bus's
    std::uint32_t sleep_enables;
    std::uint32_t enables = 0;
    const char* half = "";  // ends the names, if the bus has two of each
    std::uint32_t resets = 0;
  };

  explicit ClockControl(sdk::Host host);

  /// Sets the signals from the registers.
  virtual void publish() = 0;

  sdk::Register& add_setting(const std::string& name, std::uint32_t offset, const char* meaning,
                             std::uint32_t& word);
  /// Each of `enables` has its ready flag in the next bit.
  sdk::Register& add_switches(const char* name, std::uint32_t offset, const char* meaning,
                              std::uint32_t& word, std::uint32_t enables);
  /// CFGR, whose bits 3:2 show the choice of clock that bits 1:0 make.
  void add_configuration(std::uint32_t& word);
  /// The resets start at `offset`, the enables 0x20 after, and those named `in_sleep` 0x40 after.
  void add_buses(std::span<BusBits> buses, std::uint32_t offset, const char* in_sleep);

  /// The crystal's frequency. If no option gives it, the first guess holds, with a warning.
  std::uint64_t hse(std::uint64_t guess);
  /// `system_clock` is 0 if there is none, and `config` is CFGR.
  void publish_hclk(std::uint64_t system_clock, std::uint32_t config) const;
  /// Timers get `timer_factor` times their bus's clock, but never more than HCLK.
  void publish_dividers(const std::string& bus, std::uint32_t code,
                        std::uint32_t timer_factor) const;
  void publish_buses(std::span<const BusBits> buses) const;

 private:
  std::uint64_t hse_ = 0;  // until it is given or guessed
};

}  // namespace srsim
