// The STM32F4's random number generator. Its words are a function of the run's seed.

#include <random>

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/stm32/bus_peripheral.hpp"

namespace srsim {
namespace {

constexpr srsim_option kRngOptions[] = {kBusOption, kRccBitOption};

class Rng final : public BusPeripheral {
 public:
  explicit Rng(sdk::Host host) : BusPeripheral(host), generator_(host.seed().value_or(0)) {
    add("CR", 0x0, "Enables")
        .on_read([this] { return control_; })
        .on_write([this](sdk::Access& access) { configure(access.value); })
        .field("RNGEN", 2, 1, "The generator")
        .field("IE", 3, 1, "Interrupt on DRDY");
    add("SR", 0x4, "Status; no error ever shows")
        .on_read([this] { return is_ready(); })
        .on_write([](sdk::Access& /*access*/) {})
        .field("DRDY", 0, 1, "A word waits to be read");
    add("DR", 0x8, "The word, or 0 if none is ready")
        .on_read([this] { return is_ready() ? word_ : 0; },
                 [this](sdk::Access& /*access*/) { return is_ready() ? take() : 0; });
    follow("rcc.hclk", [this](std::uint64_t hertz) { bus_hz_ = hertz; });
    follow("rcc.pll48", [this](std::uint64_t hertz) { own_hz_ = hertz; });
  }

 private:
  static constexpr std::uint32_t kEnable = 4;
  static constexpr std::uint32_t kInterruptEnable = 8;
  static constexpr std::uint64_t kClocksForWord = 40;

  bool is_ready() const { return now() >= ready_at_; }

  void start_word() {
    word_ = static_cast<std::uint32_t>(generator_() >> 32);
    ready_at_ = now() + (own_hz_ != 0 ? kClocksForWord * bus_hz_ / own_hz_ : kClocksForWord);
  }

  std::uint32_t take() {
    const std::uint32_t word = word_;
    start_word();
    return word;
  }

  void configure(std::uint32_t value) {
    if ((value & kEnable) == 0) {
      ready_at_ = SRSIM_NEVER;
    } else if ((control_ & kEnable) == 0) {
      start_word();
    }
    control_ = value & (kEnable | kInterruptEnable);
  }

  void settle() override {
    const bool interrupts = (control_ & kInterruptEnable) != 0;
    drive(0, interrupts && is_ready());
    wake_at(interrupts && !is_ready() ? ready_at_ : SRSIM_NEVER);
  }

  void reset() override { configure(0); }

  std::mt19937_64 generator_;
  std::uint32_t control_ = 0;
  std::uint32_t word_ = 0;
  std::uint64_t ready_at_ = SRSIM_NEVER;
  std::uint64_t bus_hz_ = 0;
  std::uint64_t own_hz_ = 0;
};

}  // namespace

srsim_device_type stm32f4_rng_type() {
  return sdk::Type<Rng>("stm32f4-rng", "STM32F4 random number generator, from --seed", 0x400)
      .interrupts("ready")
      .options(kRngOptions);
}

}  // namespace srsim
