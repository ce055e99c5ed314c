#include "srsim/plugin/devices/stm32/clock_control.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "srsim/base/error.hpp"
#include "srsim/base/number.hpp"

namespace srsim {

ClockControl::ClockControl(sdk::Host host) : Peripheral(host, Narrow::kItsOwnBytes) {
  try {
    if (host.has("hse")) {
      hse_ = parse_number("", host.text("hse"), Unit::kFrequency, kMegahertz, 50 * kMegahertz);
    }
  } catch (const Error& error) {
    throw sdk::BadOption("hse", error.cause());
  }
}

sdk::Register& ClockControl::add_setting(const std::string& name, std::uint32_t offset,
                                         const char* meaning, std::uint32_t& word) {
  return add(name, offset, meaning).holds(word).on_write([this, &word](sdk::Access& access) {
    word = access.value;
    publish();
  });
}

sdk::Register& ClockControl::add_switches(const char* name, std::uint32_t offset,
                                          const char* meaning, std::uint32_t& word,
                                          std::uint32_t enables) {
  return add_setting(name, offset, meaning, word).on_read([&word, enables] {
    return (word & ~(enables << 1)) | (word & enables) << 1;
  });
}

void ClockControl::add_configuration(std::uint32_t& word) {
  add_setting("CFGR", 0x08, "The system clock and the prescalers", word).on_read([&word] {
    return (word & ~0xCU) | (word & 3) << 2;
  });
}

void ClockControl::add_buses(std::span<BusBits> buses, std::uint32_t offset, const char* in_sleep) {
  for (BusBits& bus : buses) {
    const std::uint32_t first = offset + bus.offset;
    add_setting(bus.name + "RSTR" + bus.half, first, "Resets", bus.resets);
    add_setting(bus.name + "ENR" + bus.half, first + 0x20, "Clock enables", bus.enables);
    add(bus.name + in_sleep + bus.half, first + 0x40, "Clock enables in sleep; they have no effect")
        .holds(bus.sleep_enables);
  }
}

std::uint64_t ClockControl::hse(std::uint64_t guess) {
  if (hse_ == 0) {
    hse_ = guess;
    host().warn(fmt::format("the crystal is taken to be {} MHz; its option 'hse' gives the "
                            "board's, as in --set rcc.hse=25MHz",
                            hse_ / kMegahertz)
                    .c_str());
  }
  return hse_;
}

void ClockControl::publish_hclk(std::uint64_t system_clock, std::uint32_t config) const {
  constexpr std::array<unsigned, 16> kAhbShift = {0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 6, 7, 8, 9};
  if (const std::uint64_t hclk = system_clock >> kAhbShift[config >> 4 & 15]; hclk != 0) {
    host().set_signal("rcc.hclk", hclk, now());
  } else {
    host().warn("the system clock is to come from a PLL that gives none, so it stays as it was");
  }
}

void ClockControl::publish_dividers(const std::string& bus, std::uint32_t code,
                                    std::uint32_t timer_factor) const {
  const std::uint32_t divider = code < 4 ? 1 : 2U << (code - 4);
  host().set_signal(bus + "divider", divider, now());
  host().set_signal(bus + "timer_divider", std::max(divider / timer_factor, 1U), now());
}

void ClockControl::publish_buses(std::span<const BusBits> buses) const {
  for (const BusBits& bus : buses) {
    host().set_signal(bus.signal + "enable", bus.enables, now());
    host().set_signal(bus.signal + "reset", bus.resets, now());
  }
}

}  // namespace srsim
