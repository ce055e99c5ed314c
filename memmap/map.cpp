#include "srsim/memmap/map.hpp"

#include "srsim/memmap/builtin/catalogue.hpp"
#include "srsim/memmap/resolve/resolve.hpp"

namespace srsim {

std::string_view model_name(CpuModel model) {
  return model == CpuModel::kCortexM3 ? "cortex-m3" : "cortex-m4f";
}

std::string MemorySpec::access() const {
  return std::string(readable ? "r" : "") + (writable ? "w" : "") + (executable ? "x" : "");
}

const DeviceType& DeviceSpec::device_type() const {
  return loaded_type ? *loaded_type : builtin_device_type(name, type);
}

Map load_map(const std::string& name_or_path, const MapOptions& options) {
  const maps::BuiltinMap* builtin = maps::find_builtin_map(name_or_path);
  return maps::resolve(maps::load_layers(name_or_path),
                       builtin != nullptr ? std::string(builtin->name) : name_or_path, options);
}

Map parse_map(std::string_view bytes, const std::string& name, const MapOptions& options) {
  return maps::resolve(maps::parse_layers(bytes, name), name, options);
}

}  // namespace srsim
