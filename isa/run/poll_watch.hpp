#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "srsim/memmap/bus.hpp"

namespace srsim {

/// Notices that the guest reads a device's register again and again, and always finds the same.
class PollWatch {
 public:
  /// It watches the bus from now on.
  explicit PollWatch(Bus& bus);
  PollWatch(const PollWatch&) = delete;
  PollWatch& operator=(const PollWatch&) = delete;

  /// Names the register that is still being polled at this cycle, or is "".
  std::string describe(std::uint64_t now) const;

 private:
  /// The latest reads of one address that gave one value.
  struct Streak {
    const MappedDevice* device = nullptr;
    std::uint64_t device_writes = 0;
    std::uint32_t value = 0;
    std::uint64_t reads = 0;
    std::uint64_t last_cycle = 0;
    std::uint64_t longest_gap = 0;
  };

  void record(const MappedDevice& device, const Transfer& read);

  const Bus& bus_;
  std::map<std::uint32_t, Streak> streaks_;
};

}  // namespace srsim
