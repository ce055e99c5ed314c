#pragma once

#include "srsim/memmap/bus.hpp"

namespace srsim::test {

/// For a bus with no processor.
struct QuietHost : BusHost {
  void warn(std::string_view /*device*/, std::string_view /*text*/) override {}
  void set_interrupt(unsigned /*irq*/, bool /*level*/) override {}
  void events_changed(std::uint64_t /*next_event*/) override {}
  void console_write(std::string_view /*text*/) override {}
  std::optional<std::uint8_t> console_read() override { return std::nullopt; }
  bool console_ready() override { return true; }
};

}  // namespace srsim::test
