// The MPS2's LEDs, buttons and free-running counters.

#include <algorithm>

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/mps2/down_counter.hpp"
#include "srsim/plugin/devices/peripheral.hpp"

namespace srsim {
namespace {

class FpgaIo final : public Peripheral {
 public:
  explicit FpgaIo(sdk::Host host) : Peripheral(host, Narrow::kWholeRegister) {
    add("LED", 0x00, "The two LEDs").holds(leds_, 3);
    add("BUTTON", 0x08, "No button is pressed").on_read([] { return 0U; });
    add("CLK1HZ", 0x10, "Counts seconds").holds(seconds_);
    add("CLK100HZ", 0x14, "Counts hundredths of a second").holds(hundredths_);
    add("COUNTER", 0x18, "Counts the reloads of PSCNTR").holds(counter_);
    add("PRESCALE", 0x1C, "The value of PSCNTR after 0").holds(prescaler_.reload);
    add("PSCNTR", 0x20, "Counts cycles down").holds(prescaler_.value);
    add("MISC", 0x4C, "Chip selects and the display's control; they have no effect").holds(misc_);
  }

 private:
  /// It wraps as the registers do.
  std::uint32_t ticks_at(std::uint64_t cycle, std::uint64_t hertz) const {
    const std::uint64_t clock = std::max<std::uint64_t>(host().clock_hz(), 1);
    return static_cast<std::uint32_t>(cycle / clock * hertz + cycle % clock * hertz / clock);
  }

  void reset() override {
    prescaler_ = {};
    leds_ = seconds_ = hundredths_ = counter_ = misc_ = 0;
  }

  void pass_time(std::uint64_t from, std::uint64_t to) override {
    seconds_ += ticks_at(to, 1) - ticks_at(from, 1);
    hundredths_ += ticks_at(to, 100) - ticks_at(from, 100);
    if (to - from > prescaler_.value) {
      const std::uint64_t since_reload = to - from - prescaler_.value - 1;
      counter_ += static_cast<std::uint32_t>(1 + since_reload / (prescaler_.reload + 1ULL));
    }
    prescaler_.count(to - from);
  }

  DownCounter prescaler_;
  std::uint32_t leds_ = 0;
  std::uint32_t seconds_ = 0;
  std::uint32_t hundredths_ = 0;
  std::uint32_t counter_ = 0;
  std::uint32_t misc_ = 0;
};

}  // namespace

srsim_device_type mps2_fpga_io_type() {
  return sdk::Type<FpgaIo>("mps2-fpga-io", "The MPS2 board's LEDs and counters");
}

}  // namespace srsim
