// Arm's CMSDK AHB GPIO: 16 pins, with nothing outside that changes.

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/mps2/cmsdk.hpp"

namespace srsim {
namespace {

constexpr srsim_option kCmsdkGpioOptions[] = {
    sdk::number_option("high", "0", 0, 0xFFFF, "A mask of the input pins that are held high"),
};

class CmsdkGpio final : public CmsdkPeripheral {
 public:
  explicit CmsdkGpio(sdk::Host host)
      : CmsdkPeripheral(host, 0x20, Narrow::kItsOwnBytes), held_high_(host.option("high")) {
    add("DATA", 0x00, "Read: the pins. Write: DATAOUT")
        .on_read([this] { return pins(); })
        .on_write([this](sdk::Access& access) { output_ = access.value & kPins; });
    add("DATAOUT", 0x04, "What the outputs drive").holds(output_, kPins);
    add_pair("OUTEN", 0x10, "Outputs", is_output_);
    add_pair("ALTFUNC", 0x18, "Pins with another function", alternate_);
    add_pair("INTEN", 0x20, "Pins that interrupt", interrupt_enables_);
    add_pair("INTTYPE", 0x28, "Interrupts on an edge", interrupt_types_);
    add_pair("INTPOL", 0x30, "Interrupts on a high level or a rise", interrupt_polarities_);
    add("INTSTATUS", 0x38, "Always 0").holds(interrupt_status_, 0);
  }

  const char* read(sdk::Access& access) override {
    return is_masked(access) ? peek(access) : Peripheral::read(access);
  }

  const char* peek(sdk::Access& access) override {
    if (!is_masked(access)) {
      return Peripheral::peek(access);
    }
    access.value = (pins() & mask_of(access)) >> 8 * (access.offset % 4);
    return nullptr;
  }

  const char* write(sdk::Access& access) override {
    if (!is_masked(access)) {
      written_bits_ = bits_of(access);
      return Peripheral::write(access);
    }
    const std::uint32_t mask = mask_of(access) & bits_of(access);
    output_ = (output_ & ~mask) | (access.value << 8 * (access.offset % 4) & mask);
    return nullptr;
  }

 private:
  static constexpr std::uint32_t kPins = 0xFFFF;

  // From 0x400 the address is a mask for pins 7:0, and from 0x800 for pins 15:8.
  static bool is_masked(const sdk::Access& access) {
    return access.offset >= 0x400 && access.offset < 0xC00;
  }
  static std::uint32_t mask_of(const sdk::Access& access) {
    return (access.offset / 4 & 0xFF) << (access.offset >= 0x800 ? 8 : 0);
  }
  static std::uint32_t bits_of(const sdk::Access& access) {
    return UINT32_MAX >> (32 - 8 * access.size) << 8 * (access.offset % 4);
  }

  std::uint32_t pins() const { return (output_ & is_output_) | (held_high_ & ~is_output_); }

  void add_pair(const std::string& name, std::uint32_t offset, const std::string& meaning,
                std::uint32_t& bits) {
    add(name + "SET", offset, meaning + "; write 1 to set")
        .on_read([&bits] { return bits; })
        .on_write([&bits](sdk::Access& access) { bits |= access.value & kPins; });
    add(name + "CLR", offset + 4, meaning + "; write 1 to clear")
        .on_read([&bits] { return bits; })
        .on_write([this, &bits](sdk::Access& access) { bits &= ~(access.value & written_bits_); });
  }

  void reset() override {
    output_ = is_output_ = alternate_ = 0;
    interrupt_enables_ = interrupt_types_ = interrupt_polarities_ = 0;
  }

  void settle() override {
    if (interrupt_enables_ != 0 && !std::exchange(has_warned_, true)) {
      host().warn("a pin's interrupt is enabled, but pins raise none here");
    }
  }

  std::uint32_t held_high_;
  std::uint32_t output_ = 0;
  std::uint32_t is_output_ = 0;
  std::uint32_t alternate_ = 0;
  std::uint32_t interrupt_enables_ = 0;
  std::uint32_t interrupt_types_ = 0;
  std::uint32_t interrupt_polarities_ = 0;
  std::uint32_t interrupt_status_ = 0;
  std::uint32_t written_bits_ = 0;
  bool has_warned_ = false;
};

}  // namespace

srsim_device_type cmsdk_gpio_type() {
  return sdk::Type<CmsdkGpio>("cmsdk-gpio", "Arm CMSDK AHB GPIO").options(kCmsdkGpioOptions);
}

}  // namespace srsim
