#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>

namespace srsim {

/// The default memory map never executes from its peripheral, device and system ranges.
constexpr bool is_never_executable(std::uint32_t address) {
  return (address >= 0x40000000 && address < 0x60000000) || address >= 0xA0000000;
}

/// The memory protection unit of Armv7-M, after `ValidateAddress` in Arm's manual.
class Mpu {
 public:
  enum class Access : std::uint8_t { kRead, kWrite, kFetch };
  struct Mode {
    bool privileged = true;
    /// In HardFault or NMI, or with FAULTMASK set.
    bool has_negative_priority = false;
  };

  /// A set of `right`s.
  using Rights = std::uint8_t;
  static constexpr Rights right(Access access, bool privileged) {
    return static_cast<Rights>((privileged ? 8U : 1U) << static_cast<unsigned>(access));
  }

  /// All bytes of an aligned piece of this size have the same rights.
  static constexpr std::uint32_t kGranule = 32;
  static constexpr unsigned kRegions = 8;
  static constexpr std::uint32_t kEnable = 1;                // in MPU_CTRL
  static constexpr std::uint32_t kInNegativePriority = 2;    // HFNMIENA
  static constexpr std::uint32_t kPrivilegedBackground = 4;  // PRIVDEFENA

  struct Region {
    std::uint32_t rbar = 0;
    std::uint32_t rasr = 0;

    bool is_enabled() const { return (rasr & 1) != 0; }
    /// The bits of an address that lie within the region.
    std::uint32_t offset_mask() const;
    std::uint32_t first() const { return rbar & ~offset_mask(); }
    std::uint32_t last() const { return rbar | offset_mask(); }
    /// What is unpredictable or likely wrong in it, and what is made of that; or nothing.
    std::optional<std::string> oddity() const;
    bool operator==(const Region&) const = default;
  };

  struct Verdict {
    Rights rights = 0;
    /// The one that has decided.
    std::optional<unsigned> region;
    /// The same holds at least up to this address.
    std::uint32_t last = ~0U;
  };

  struct Settings {
    std::uint32_t control = 0;
    std::array<Region, kRegions> regions{};

    /// As if the MPU were on.
    Verdict verdict_at(std::uint32_t address) const;
  };

  const Settings& settings() const { return settings_; }
  bool is_on() const { return (settings_.control & kEnable) != 0; }
  void set_control(std::uint32_t control);
  void set_region(unsigned number, const Region& region);
  void reset() { settings_ = {}; }
  /// Told after each change that leaves the MPU on. It replaces the last watcher.
  void watch(std::function<void(const Settings&)> watcher) { watcher_ = std::move(watcher); }

  /// The first of these bytes that the MPU forbids.
  std::optional<std::uint32_t> first_forbidden(std::uint32_t address, std::uint32_t size,
                                               Access access, Mode mode) const;
  bool allows(std::uint32_t address, std::uint32_t size, Access access, Mode mode) const {
    return !is_on() || !first_forbidden(address, size, access, mode);
  }
  /// "which MPU region 3 forbids to unprivileged code"
  std::string why_forbidden(std::uint32_t address, Access access, bool privileged) const;

 private:
  void announce() const;

  Settings settings_;
  std::function<void(const Settings&)> watcher_;
};

}  // namespace srsim
