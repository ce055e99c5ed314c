#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "srsim/plugin/sdk/device.hpp"

namespace srsim {

/// What the boards' devices share. No access is a bus error, and no work is done for each cycle:
/// a device catches up when it is reached, and afterwards says when it next needs attention.
class Peripheral : public sdk::Device {
 public:
  /// What a byte or a halfword reaches.
  enum class Narrow {
    kWholeRegister,  // padded with zeros, and only at the register's own offset
    kItsOwnBytes,
  };

  Peripheral(sdk::Host host, Narrow narrow) : Device(host), narrow_(narrow) {
    follow("cpu.resets", [this](std::uint64_t /*count*/) { reset(); });
  }

  const char* read(sdk::Access& access) override;
  const char* write(sdk::Access& access) override;
  const char* peek(sdk::Access& access) override;
  void on_event(std::uint64_t cycle) override;

 protected:
  /// At a system reset.
  virtual void reset() = 0;
  /// Does the work of the cycles in between. It changes nothing outside the device.
  virtual void pass_time(std::uint64_t /*from*/, std::uint64_t /*to*/) {}
  /// Follows each access and event: the place for `drive` and `wake_at`.
  virtual void settle() {}

  std::uint64_t now() const { return now_; }
  void catch_up(std::uint64_t cycle);
  /// As the host's `set_interrupt` and `schedule`, but free if nothing changes.
  void drive(std::uint32_t line, bool level);
  void wake_at(std::uint64_t cycle);
  /// As `watch`, with the time before the change counted under the old value.
  void follow(std::string signal, std::function<void(std::uint64_t value)> take);

 private:
  unsigned lane_shift(const sdk::Access& access) const;
  sdk::Access whole_word(const sdk::Access& access) const;
  void finish(const char* refusal);

  Narrow narrow_;
  std::uint64_t now_ = 0;
  std::uint64_t wake_ = SRSIM_NEVER;
  std::uint32_t high_lines_ = 0;
};

}  // namespace srsim
