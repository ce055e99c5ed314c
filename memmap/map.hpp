#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "srsim/plugin/device_instance.hpp"

namespace srsim {

enum class CpuModel { kCortexM4F, kCortexM3 };

struct CpuSpec {
  std::uint64_t clock_hz = 0;
  CpuModel model = CpuModel::kCortexM4F;
};

/// Memory is mapped in pages of this size: a region's base and size are multiples of it.
inline constexpr std::uint32_t kPageSize = 1024;

struct MemorySpec {
  std::string name;
  std::uint32_t base = 0;
  std::uint32_t size = 0;
  bool readable = true;
  bool writable = true;
  bool executable = true;
  unsigned wait_states = 0;
  /// The region whose bytes this one shows at a second address, or "".
  std::string alias_of;
};

struct DeviceSpec {
  std::string name;
  std::string type;
  std::uint32_t base = 0;
  std::uint32_t size = 0;
  /// The NVIC input of the device's first interrupt line.
  std::optional<unsigned> irq;
  DeviceSettings settings;
};

/// A validated map. Nothing in it overlaps, or lies in the core's own 0xE0000000..0xE00FFFFF.
struct Map {
  /// A built-in map's name, or the file as the user named it.
  std::string name;
  CpuSpec cpu;
  std::vector<MemorySpec> memory;
  std::vector<DeviceSpec> devices;
};

struct MapOptions {
  /// Each is DEVICE.KEY=VALUE.
  std::vector<std::string> overrides;
  bool allow_plugins = false;
};

/// Throws Error with the file, the line and the cause.
Map load_map(const std::string& name_or_path, const MapOptions& options = {});

}  // namespace srsim
