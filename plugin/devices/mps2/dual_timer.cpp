// Arm's CMSDK APB dual timer, on the processor's clock, with its combined interrupt.

#include <algorithm>
#include <array>

#include "srsim/plugin/devices/builtin.hpp"
#include "srsim/plugin/devices/mps2/cmsdk.hpp"
#include "srsim/plugin/devices/mps2/down_counter.hpp"

namespace srsim {
namespace {

struct HalfTimer {
  static constexpr std::uint32_t kOneShot = 0x01;
  static constexpr std::uint32_t kWide = 0x02;
  static constexpr std::uint32_t kInterruptEnable = 0x20;
  static constexpr std::uint32_t kPeriodic = 0x40;
  static constexpr std::uint32_t kEnable = 0x80;

  std::uint32_t load = 0;
  std::uint32_t value = UINT32_MAX;
  std::uint32_t control = kInterruptEnable;
  /// Cycles that the prescaler has counted towards the next tick.
  std::uint64_t prescaled = 0;
  bool reached_zero = false;

  bool has(std::uint32_t bits) const { return (control & bits) == bits; }
  bool interrupts() const { return reached_zero && has(kInterruptEnable); }
  std::uint64_t divisor() const { return 1U << 4 * std::min(control >> 2 & 3, 2U); }
  /// A 16-bit count leaves the upper half alone.
  std::uint32_t mask() const { return has(kWide) ? UINT32_MAX : 0xFFFF; }
  DownCounter counter() const {
    return {value & mask(), has(kOneShot) ? 0 : has(kPeriodic) ? load & mask() : mask()};
  }

  void run(std::uint64_t cycles) {
    if (has(kEnable)) {
      DownCounter later = counter();
      reached_zero |= later.count((prescaled + cycles) / divisor());
      prescaled = (prescaled + cycles) % divisor();
      value = (value & ~mask()) | later.value;
    }
  }

  std::uint64_t next_interrupt(std::uint64_t now) const {
    const std::uint64_t ticks = counter().ticks_to_zero();
    return has(kEnable | kInterruptEnable) && !reached_zero && ticks != 0
               ? now + ticks * divisor() - prescaled
               : SRSIM_NEVER;
  }
};

class CmsdkDualTimer final : public CmsdkPeripheral {
 public:
  explicit CmsdkDualTimer(sdk::Host host) : CmsdkPeripheral(host, 0x23) {
    add_half("TIMER1", 0x00, halves_[0]);
    add_half("TIMER2", 0x20, halves_[1]);
    add("ITCR", 0xF00, "Test mode: ITOP drives the interrupt").holds(test_mode_, 1);
    add("ITOP", 0xF04, "The interrupts in test mode").on_write([this](sdk::Access& access) {
      test_output_ = access.value & 3;
    });
  }

 private:
  void add_half(const std::string& name, std::uint32_t offset, HalfTimer& half) {
    add(name + "LOAD", offset, "The value after 0 in periodic mode. A write sets VALUE too")
        .on_read([&half] { return half.load; })
        .on_write([&half](sdk::Access& access) {
          half.load = half.value = access.value;
          half.prescaled = 0;
        });
    add(name + "VALUE", offset + 0x04, "The counter").on_read([&half] { return half.value; });
    add(name + "CONTROL", offset + 0x08, "Mode and enables")
        .on_read([&half] { return half.control; })
        .on_write([&half](sdk::Access& access) {
          half.control = access.value & 0xEF;
          half.prescaled %= half.divisor();
        })
        .field("ONESHOT", 0, 1, "Stop at 0")
        .field("SIZE", 1, 1, "32 bits, not 16")
        .field("PRESCALE", 2, 2, "Divide by 1, 16 or 256")
        .field("INTEN", 5, 1, "Interrupt on reaching 0")
        .field("MODE", 6, 1, "Periodic, not free-running")
        .field("ENABLE", 7, 1, "Count");
    add(name + "INTCLR", offset + 0x0C, "Any write clears the interrupt")
        .on_write([&half](sdk::Access& /*access*/) { half.reached_zero = false; });
    add(name + "RIS", offset + 0x10, "It has reached 0").on_read([&half] {
      return half.reached_zero;
    });
    add(name + "MIS", offset + 0x14, "RIS and INTEN").on_read([&half] {
      return half.interrupts();
    });
    add(name + "BGLOAD", offset + 0x18, "LOAD, without setting VALUE").holds(half.load);
  }

  void reset() override {
    halves_ = {};
    test_mode_ = test_output_ = 0;
  }

  void pass_time(std::uint64_t from, std::uint64_t to) override {
    for (HalfTimer& half : halves_) {
      half.run(to - from);
    }
  }

  void settle() override {
    drive(0,
          test_mode_ != 0 ? test_output_ != 0 : halves_[0].interrupts() || halves_[1].interrupts());
    wake_at(std::min(halves_[0].next_interrupt(now()), halves_[1].next_interrupt(now())));
  }

  std::array<HalfTimer, 2> halves_;
  std::uint32_t test_mode_ = 0;
  std::uint32_t test_output_ = 0;
};

}  // namespace

srsim_device_type cmsdk_dual_timer_type() {
  return sdk::Type<CmsdkDualTimer>("cmsdk-dual-timer", "Arm CMSDK APB dual timer")
      .interrupts("zero");
}

}  // namespace srsim
