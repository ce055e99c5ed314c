// One of the STM32F4's ports: 16 pins, with nothing outside that changes.

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/stm32/bus_peripheral.hpp"

namespace srsim {
namespace {

constexpr srsim_option kPortOptions[] = {
    kBusOption,
    kRccBitOption,
    sdk::number_option("high", "0", 0, 0xFFFF, "A mask of the input pins that are held high"),
    sdk::number_option("low", "0", 0, 0xFFFF, "A mask of those that are held low"),
};

class Port final : public BusPeripheral {
 public:
  explicit Port(sdk::Host host)
      : BusPeripheral(host), held_high_(host.option("high")), held_low_(host.option("low")) {
    if ((held_high_ & held_low_) != 0) {
      throw sdk::BadOption("low", "a pin cannot be held both high and low");
    }
    add("MODER", 0x00, "Modes").holds(state_.modes);
    add("OTYPER", 0x04, "Open drains; they have no effect").holds(state_.open_drains, 0xFFFF);
    add("OSPEEDR", 0x08, "Speeds; they have no effect").holds(state_.speeds);
    add("PUPDR", 0x0C, "Pull-ups and pull-downs").holds(state_.pulls);
    add("IDR", 0x10, "The pins").on_read([this] { return pins(); });
    add("ODR", 0x14, "What the outputs drive").holds(state_.output, 0xFFFF);
    add("BSRR", 0x18, "Write 1 to change a bit of ODR")
        .on_read([] { return 0U; })
        .on_write([this](sdk::Access& access) {
          state_.output = (state_.output & ~(access.value >> 16)) | (access.value & 0xFFFF);
        })
        .field("BS", 0, 16, "Set; it wins")
        .field("BR", 16, 16, "Reset");
    add("LCKR", 0x1C, "Locks; they have no effect").holds(state_.locks, 0x1FFFF);
    add("AFRL", 0x20, "Functions of pins 7:0; they have no effect").holds(state_.low_functions);
    add("AFRH", 0x24, "Functions of pins 15:8; they have no effect").holds(state_.high_functions);
  }

 private:
  /// The pins whose two bits in `word` are `code`.
  static std::uint32_t pins_with(std::uint32_t word, std::uint32_t code) {
    std::uint32_t pins = 0;
    for (unsigned pin = 0; pin < 16; ++pin) {
      pins |= (word >> 2 * pin & 3) == code ? 1U << pin : 0;
    }
    return pins;
  }

  // A pin that floats reads as ODR.
  std::uint32_t pins() const {
    const std::uint32_t inputs = ~pins_with(state_.modes, 1);
    const std::uint32_t high = held_high_ | (pins_with(state_.pulls, 1) & ~held_low_);
    const std::uint32_t low = held_low_ | pins_with(state_.pulls, 2);
    return (state_.output & ~(low & inputs)) | (high & inputs);
  }

  void reset() override { state_ = {}; }

  std::uint32_t held_high_;
  std::uint32_t held_low_;
  struct {
    std::uint32_t modes, open_drains, speeds, pulls, output, locks, low_functions, high_functions;
  } state_{};
};

}  // namespace

srsim_device_type stm32f4_gpio_type() {
  return sdk::Type<Port>("stm32f4-gpio", "STM32F4 GPIO port", 0x400).options(kPortOptions);
}

}  // namespace srsim
