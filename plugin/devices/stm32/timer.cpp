// The STM32F4's basic, general-purpose and advanced timers, as time bases: they have no pins.

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/stm32/bus_peripheral.hpp"
#include "srsim/plugin/devices/stm32/time_base.hpp"

namespace srsim {
namespace {

constexpr srsim_option kTimerOptions[] = {
    kBusOption,
    kRccBitOption,
    sdk::choice_option("bits", "16", "16|32", "The counter's width"),
    sdk::number_option("channels", "4", 0, 4, "Compare channels. With 4 it can count down too"),
};

enum class TimerKind { kGeneral, kAdvanced };

template <TimerKind kKind>
class Stm32Timer final : public BusPeripheral {
 public:
  explicit Stm32Timer(sdk::Host host)
      : BusPeripheral(host, "timer_divider"),
        base_(host.text("bits") == "32" ? UINT32_MAX : 0xFFFF, host.option("channels")) {
    add("CR1", 0x00, "Control")
        .on_read([this] { return base_.control; })
        .on_write([this](sdk::Access& access) { configure(access.value); })
        .field("CEN", 0, 1, "Count")
        .field("UDIS", 1, 1, "No updates")
        .field("URS", 2, 1, "EGR.UG sets no flag")
        .field("OPM", 3, 1, "Stop at the next update")
        .field("DIR", 4, 1, "Count down")
        .field("CMS", 5, 2, "Count up and down")
        .field("ARPE", 7, 1, "ARR waits for an update");
    add("CR2", 0x04, "Trigger output; it has no effect").holds(plain_.trigger_output, 0xFFFF);
    add("SMCR", 0x08, "Slave mode; not modelled").holds(plain_.slave_mode, 0xFFFF);
    add("DIER", 0x0C, "Interrupt enables").holds(plain_.enables, 0x7FFF);
    add("SR", 0x10, "Flags; write 0 to clear")
        .on_read([this] { return base_.flags; })
        .on_write([this](sdk::Access& access) { base_.flags &= access.value; })
        .field("UIF", 0, 1, "An update")
        .field("CCIF", 1, 4, "A match on each channel");
    add("EGR", 0x14, "Write 1 to make an event")
        .on_read([] { return 0U; })
        .on_write([this](sdk::Access& access) { generate(access.value); });
    add("CCMR1", 0x18, "Modes of channels 1 and 2").holds(base_.modes[0], 0xFFFF);
    add("CCMR2", 0x1C, "Modes of channels 3 and 4").holds(base_.modes[1], 0xFFFF);
    add("CCER", 0x20, "Pin enables; they have no effect").holds(plain_.pins, 0xFFFF);
    add("CNT", 0x24, "The counter").holds(base_.count, base_.largest);
    add("PSC", 0x28, "Prescaler, from the next update").holds(base_.prescaler.preload, 0xFFFF);
    add_buffered("ARR", 0x2C, "The top of the count", base_.top,
                 [this] { return (base_.control & TimeBase::kPreloadTop) != 0; });
    add("RCR", 0x30, "Overflows to skip between updates, in an advanced timer")
        .holds(base_.repetitions.preload, kIsAdvanced ? 0xFF : 0);
    for (unsigned channel = 0; channel < 4; ++channel) {
      add_buffered("CCR" + std::to_string(channel + 1), 0x34 + 4 * channel, "Compare value",
                   base_.compares[channel],
                   [this, channel] { return (base_.mode_of(channel) & 8) != 0; });
    }
    add("BDTR", 0x44, "Break and dead time; they have no effect").holds(plain_.dead_time, 0xFFFF);
    add("DCR", 0x48, "DMA burst; it has no effect").holds(plain_.burst, 0x1F1F);
    add("DMAR", 0x4C, "DMA burst; it has no effect").holds(plain_.burst_data, 0xFFFF);
    add("OR", 0x50, "Input remapping; it has no effect").holds(plain_.remap, 0xFFFF);
  }

 private:
  static constexpr bool kIsAdvanced = kKind == TimerKind::kAdvanced;

  void add_buffered(const std::string& name, std::uint32_t offset, const char* meaning,
                    TimeBase::Buffered& value, std::function<bool()> waits) {
    add(name, offset, meaning)
        .on_read([&value] { return value.preload; })
        .on_write([this, &value, waits = std::move(waits)](sdk::Access& access) {
          value.preload = access.value & base_.largest;
          value.active = waits() ? value.active : value.preload;
        });
  }

  void configure(std::uint32_t value) {
    value &= base_.channels == 4 ? 0x3FF : 0x38F;
    // Counting up and down, the direction is the timer's own.
    const bool stays_centred = (value & TimeBase::kCentred) != 0 && base_.is_counting();
    const std::uint32_t kept = stays_centred ? TimeBase::kDown : 0;
    base_.control = (base_.control & kept) | (value & ~kept);
    if ((value & TimeBase::kEnable) != 0 && !is_clocked()) {
      host().warn("it is started while its clock is off in RCC, so it does not count");
    } else if ((value & TimeBase::kEnable) != 0 && lacks_rcc()) {
      host().warn("no RCC gives it a clock, so it counts the processor's cycles");
    }
  }

  void generate(std::uint32_t events) {
    const std::uint32_t channels = ((1U << base_.channels) - 1) << 1;
    base_.flags |= events & (channels | (kIsAdvanced ? 0xE0 : base_.channels >= 2 ? 0x40 : 0));
    if ((events & 1) != 0) {
      base_.restart();
    }
  }

  // Encoder, gated and external-clock modes count what a pin or another timer does.
  bool runs() const {
    const std::uint32_t mode = plain_.slave_mode & 0x4007;
    return base_.is_counting() && is_clocked() && (mode == 0 || mode == 4 || mode == 6);
  }

  bool waits_for_input() const {
    bool captures = false;
    for (unsigned channel = 0; channel < base_.channels; ++channel) {
      captures |= (base_.mode_of(channel) & 3) != 0 && (plain_.pins >> 4 * channel & 1) != 0;
    }
    return captures || (plain_.slave_mode & 0x4007) != 0;
  }

  void pass_time(std::uint64_t from, std::uint64_t to) override {
    if (runs()) {
      base_.run(to / divider() - from / divider());
    }
  }

  void settle() override {
    const std::uint32_t pending = base_.flags & plain_.enables;
    if (kIsAdvanced) {
      std::uint32_t line = 0;
      for (const std::uint32_t causes : {0x80U, 0x01U, 0x60U, 0x1EU}) {
        drive(line++, (pending & causes) != 0);
      }
    } else {
      drive(0, pending != 0);
    }
    const std::uint32_t awaited = plain_.enables & ~base_.flags & ((2U << base_.channels) - 1);
    wake_at(runs() && awaited != 0 ? (now() / divider() + base_.clocks_to_next(awaited)) * divider()
                                   : SRSIM_NEVER);
    if (!has_warned_ && waits_for_input()) {
      has_warned_ = true;
      host().warn("input capture and slave modes are not modelled: no edge or trigger ever comes");
    }
  }

  void reset() override {
    base_ = TimeBase(base_.largest, base_.channels);
    plain_ = {};
  }

  TimeBase base_;
  struct {
    std::uint32_t enables, slave_mode, pins, trigger_output, dead_time, burst, burst_data, remap;
  } plain_{};
  bool has_warned_ = false;
};

}  // namespace

srsim_device_type stm32f4_timer_type() {
  return sdk::Type<Stm32Timer<TimerKind::kGeneral>>("stm32f4-timer",
                                                    "STM32F4 basic or general-purpose timer", 0x400)
      .interrupts("global")
      .options(kTimerOptions);
}

srsim_device_type stm32f4_advanced_timer_type() {
  return sdk::Type<Stm32Timer<TimerKind::kAdvanced>>("stm32f4-advanced-timer",
                                                     "STM32F4 advanced timer, TIM1 or TIM8", 0x400)
      .interrupts("brk|up|trg_com|cc")
      .options(kTimerOptions);
}

}  // namespace srsim
