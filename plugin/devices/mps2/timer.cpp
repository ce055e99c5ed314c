// Arm's CMSDK APB timer, on the processor's clock.

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/mps2/cmsdk.hpp"
#include "srsim/plugin/devices/mps2/down_counter.hpp"

namespace srsim {
namespace {

class CmsdkTimer final : public CmsdkPeripheral {
 public:
  explicit CmsdkTimer(sdk::Host host) : CmsdkPeripheral(host, 0x22) {
    add("CTRL", 0x0, "Enables")
        .on_read([this] { return control_; })
        .on_write([this](sdk::Access& access) { configure(access.value); })
        .field("EN", 0, 1, "Count")
        .field("EXTIN", 1, 2, "Use the external input; not modelled")
        .field("IRQEN", 3, 1, "Interrupt on reaching 0");
    add("VALUE", 0x4, "The counter").holds(counter_.value);
    add("RELOAD", 0x8, "The value after 0. A write sets VALUE too")
        .on_read([this] { return counter_.reload; })
        .on_write([this](sdk::Access& access) {
          counter_ = {access.value, access.value};
        });
    add("INTSTATUS", 0xC, "The interrupt is pending; write 1 to clear")
        .on_read([this] { return pending_; })
        .on_write([this](sdk::Access& access) { pending_ &= ~access.value; });
  }

 private:
  static constexpr std::uint32_t kEnable = 1;
  static constexpr std::uint32_t kExternalInput = 6;
  static constexpr std::uint32_t kInterruptEnable = 8;

  bool has(std::uint32_t bits) const { return (control_ & bits) == bits; }

  void reset() override {
    counter_ = {};
    control_ = pending_ = 0;
  }

  void configure(std::uint32_t value) {
    control_ = value & 0xF;
    if ((value & kExternalInput) != 0) {
      host().warn("the external input is not modelled: the timer counts cycles");
    }
  }

  void pass_time(std::uint64_t from, std::uint64_t to) override {
    if (has(kEnable) && counter_.count(to - from) && has(kInterruptEnable)) {
      pending_ = 1;
    }
  }

  void settle() override {
    drive(0, pending_ != 0);
    const std::uint64_t left = counter_.ticks_to_zero();
    const bool will_interrupt = has(kEnable | kInterruptEnable) && pending_ == 0 && left != 0;
    wake_at(will_interrupt ? now() + left : SRSIM_NEVER);
  }

  DownCounter counter_;
  std::uint32_t control_ = 0;
  std::uint32_t pending_ = 0;
};

}  // namespace

srsim_device_type cmsdk_timer_type() {
  return sdk::Type<CmsdkTimer>("cmsdk-timer", "Arm CMSDK APB timer").interrupts("zero");
}

}  // namespace srsim
