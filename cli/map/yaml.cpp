#include <fmt/core.h>

#include "srsim/base/text.hpp"
#include "srsim/cli/map/exports.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/memmap/memory_system.hpp"
#include "srsim/memmap/quantities.hpp"
#include "srsim/memmap/svd/svd.hpp"

namespace srsim::cli {
namespace {

/// Bare where that is safe, and else as in JSON, which YAML reads too.
std::string yaml_text(const std::string& text) {
  const std::string lower = lower_case(text);
  const bool is_word =
      !text.empty() && text[0] != '-' && lower != "null" &&
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") == std::string::npos;
  return is_word ? text : json_string(text);
}

/// The copy may be saved in any folder.
std::string yaml_path(const std::filesystem::path& path) {
  std::error_code ignored;
  return yaml_text(
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored));
}

std::string memory_yaml(const MemorySpec& memory) {
  std::string rest = memory.alias_of.empty() ? "" : ", alias_of: " + yaml_text(memory.alias_of);
  for (const auto& [key, value] : maps::memory_system_settings(memory)) {
    rest += fmt::format(", {}: {}", key, key.ends_with("bus") ? yaml_text(value) : value);
  }
  return fmt::format("  - {{name: {}, base: {}, size: {}, access: {}, wait_states: {}{}}}\n",
                     yaml_text(memory.name), maps::address_text(memory.base),
                     maps::size_text(memory.size), memory.access(), memory.wait_states, rest);
}

std::string device_yaml(const DeviceSpec& device) {
  std::string text = fmt::format("  - name: {}\n    type: {}\n    base: {}\n    size: {}\n",
                                 yaml_text(device.name), yaml_text(device.type),
                                 maps::address_text(device.base), maps::size_text(device.size));
  if (device.irq) {
    text += fmt::format("    irq: {}\n", *device.irq);
  }
  if (device.weak) {
    text += "    weak: true\n";
  }
  if (!device.library.empty()) {
    text += "    library: " + yaml_path(device.library) + "\n";
  }
  std::string options;
  std::map<std::string, std::string> register_keys;
  for (const auto& [key, value] : device.settings.options) {
    if (const std::size_t dot = key.find('.'); dot != std::string::npos) {
      register_keys[key.substr(0, dot)] +=
          fmt::format(", {}: {}", yaml_text(key.substr(dot + 1)), yaml_text(value));
    } else {
      options += fmt::format("      {}: {}\n", yaml_text(key), yaml_text(value));
    }
  }
  text += options.empty() ? "" : "    options:\n" + options;
  text += device.settings.register_offsets.empty() ? "" : "    registers:\n";
  for (const auto& [name, offset] : device.settings.register_offsets) {
    text += fmt::format("      - {{name: {}, offset: 0x{:03X}{}}}\n", yaml_text(name), offset,
                        register_keys[name]);
  }
  return text;
}

}  // namespace

std::string map_yaml(const Map& map) {
  std::string text = "schema: 1\n";
  text += map.description.empty() ? "" : "description: " + yaml_text(map.description) + "\n";
  text += map.warning.empty() ? "" : "warning: " + yaml_text(map.warning) + "\n";
  text += map.svd ? "svd: " + yaml_path(map.svd->file) + "\n" : "";
  text += fmt::format("cpu:\n  clock: {}\n  model: {}\n  priority_bits: {}\n",
                      maps::frequency_text(map.cpu.clock_hz), model_name(map.cpu.model),
                      map.cpu.priority_bits);
  if (!map.cpu.clock_signal.empty()) {
    text += "  clock_signal: " + yaml_text(map.cpu.clock_signal) + "\n";
  }
  if (map.cpu.systick_divider != 0) {
    text += fmt::format("  systick_divider: {}\n", map.cpu.systick_divider);
  }
  text += "memory:\n";
  for (const MemorySpec& memory : map.memory) {
    text += memory_yaml(memory);
  }
  text += map.devices.empty() ? "" : "devices:\n";
  for (const DeviceSpec& device : map.devices) {
    text += device_yaml(device);
  }
  return text;
}

}  // namespace srsim::cli
