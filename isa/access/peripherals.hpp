#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "srsim/isa/access/tracer.hpp"
#include "srsim/isa/system/scs.hpp"
#include "srsim/isa/system/trace_units.hpp"

namespace srsim {

/// All that has an address and is not memory: the map's devices, the core's own, and the bit bands.
class Peripherals {
 public:
  Peripherals(Bus& bus, const Cpu& cpu, Scs& scs, Console& console, Warnings& warnings,
              Tracer& tracer);

  bool decodes(std::uint32_t address);
  /// Makes the transfer, and counts and traces it. An error's text lasts until the next call.
  AccessResult perform(const Transfer& transfer);
  /// For a debugger: no side effect, count or trace line.
  std::optional<std::uint32_t> peek(std::uint32_t address, unsigned size, std::uint64_t cycle);
  /// For a debugger: no count or trace line.
  bool poke(std::uint32_t address, unsigned size, std::uint32_t value, std::uint64_t cycle);
  std::map<std::string, DeviceTotals> totals() const;

 private:
  AccessResult access_device(MappedDevice& device, const Transfer& transfer);
  void trace(const MappedDevice& device, const Transfer& transfer, std::uint32_t value);
  AccessResult access_core(const Transfer& transfer);
  AccessResult access_bit(const Transfer& transfer);
  /// An index of kCoreDeviceNames.
  static std::optional<std::size_t> core_device_at(std::uint32_t address);
  AccessResult fail(const Transfer& transfer, std::string_view device, std::string_view cause);

  Bus& bus_;
  std::span<MappedDevice> devices_;
  const Cpu& cpu_;
  Warnings& warnings_;
  Tracer& tracer_;
  Itm itm_;
  Dwt dwt_;
  std::array<CoreDevice*, 3> core_devices_;
  std::vector<DeviceTotals> device_totals_;
  std::array<DeviceTotals, 3> core_totals_{};
  std::string error_;
};

}  // namespace srsim
