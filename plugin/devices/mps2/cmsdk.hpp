#pragma once

#include <cstdint>
#include <utility>

#include "srsim/plugin/devices/peripheral.hpp"

namespace srsim {

/// A part of Arm's Cortex-M System Design Kit.
class CmsdkPeripheral : public Peripheral {
 protected:
  /// `part` is the low byte of the part's number, which PID0 shows.
  CmsdkPeripheral(sdk::Host host, std::uint32_t part, Narrow narrow = Narrow::kWholeRegister)
      : Peripheral(host, narrow) {
    const std::pair<const char*, std::uint32_t> identification[] = {
        {"PID4", 0x04}, {"PID5", 0x00}, {"PID6", 0x00}, {"PID7", 0x00},
        {"PID0", part}, {"PID1", 0xB8}, {"PID2", 0x1B}, {"PID3", 0x00},
        {"CID0", 0x0D}, {"CID1", 0xF0}, {"CID2", 0x05}, {"CID3", 0xB1}};
    std::uint32_t offset = 0xFD0;
    for (const auto& entry : identification) {
      add(entry.first, offset, "Identification").on_read([value = entry.second] { return value; });
      offset += 4;
    }
  }
};

}  // namespace srsim
