#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "srsim/cli/map/exports.hpp"
#include "srsim/cli/text/escape.hpp"

namespace srsim::cli {
namespace {

std::string macro_name(std::string_view name) {
  std::string text = c_identifier(name);
  for (char& c : text) {
    c = c >= 'a' && c <= 'z' ? static_cast<char>(c - 'a' + 'A') : c;
  }
  return text;
}

std::string word_literal(std::uint64_t value) { return fmt::format("0x{:08X}u", value); }
std::string offset_literal(std::uint32_t value) { return fmt::format("0x{:03X}u", value); }

class HeaderText {
 public:
  explicit HeaderText(const Map& map) : place_(map.name), text_(export_banner(map)) {}

  void line(const std::string& content) { text_ += content + "\n"; }
  void heading(const std::string& title) { line("\n" + c_comment(title)); }
  void define(const std::string& name, const std::string& value) {
    const auto [earlier, is_new] = values_.emplace(name, value);
    if (is_new) {
      line("#define " + name + " " + value);
    } else if (earlier->second != value) {
      throw Error(place_, "two entries would both define " + name + " in the header; rename one");
    }
  }
  const std::string& text() const { return text_; }

 private:
  std::string place_;
  std::string text_;
  std::map<std::string, std::string> values_;
};

void define_register(HeaderText& header, const std::string& device, const RegisterInfo& info) {
  const std::string name = device + "_" + macro_name(info.name);
  header.line(
      c_comment(info.description.empty() ? info.name : info.name + ": " + info.description));
  header.define(name + "_OFFSET", offset_literal(info.offset));
  header.define(name + "_REG", fmt::format("(*({}volatile uint32_t *)({}_BASE + {}_OFFSET))",
                                           info.writable ? "" : "const ", device, name));
  for (const FieldInfo& field : info.fields) {
    const std::string prefix = name + "_" + macro_name(field.name);
    header.define(prefix + "_Pos", fmt::format("{}u", field.low_bit));
    header.define(prefix + "_Msk", word_literal(((1ULL << field.width) - 1) << field.low_bit));
  }
}

void define_device(HeaderText& header, const DeviceSpec& device) {
  const DeviceType& type = device.device_type();
  const std::string name = macro_name(device.name);
  header.heading(device.name + ": " + type.description());
  header.define(name + "_BASE", word_literal(device.base));
  header.define(name + "_SIZE", word_literal(device.size));
  if (device.irq) {
    header.define(name + "_IRQ", std::to_string(*device.irq));
    for (std::size_t line = 0; line < type.interrupts().size(); ++line) {
      header.define(name + "_" + macro_name(type.interrupts()[line]) + "_IRQ",
                    std::to_string(*device.irq + line));
    }
  }
  for (const RegisterInfo& info : type.registers(device.settings)) {
    define_register(header, name, info);
  }
}

/// The device named `rounder`, or else the first rounding unit.
const DeviceSpec* driven_unit(const Map& map) {
  auto found = std::ranges::find_if(
      map.devices, [](const DeviceSpec& device) { return macro_name(device.name) == "ROUNDER"; });
  const auto is_unit = [](const DeviceSpec& device) {
    return !device.loaded_type && device.type.starts_with("rounder");
  };
  if (found == map.devices.end()) {
    found = std::ranges::find_if(map.devices, is_unit);
  }
  return found != map.devices.end() && is_unit(*found) ? &*found : nullptr;
}

/// The driver computes a register's usual offset, so a macro sends that on to the map's.
void define_driver_addresses(HeaderText& header, const DeviceSpec& unit) {
  header.heading("For srsim/rounder.h, which must be included after this file");
  header.define("ROUNDER_BASE", word_literal(unit.base));
  DeviceSettings usual;
  usual.options = unit.settings.options;
  std::map<std::string, std::uint32_t> usual_offsets;
  for (const RegisterInfo& info : unit.device_type().registers(usual)) {
    usual_offsets[info.name] = info.offset;
  }
  std::string moves;
  for (const RegisterInfo& info : unit.device_type().registers(unit.settings)) {
    if (info.name == "CONFIG" || info.name == "INFO" || info.name == "PRNG_OUT") {
      header.define("ROUNDER_" + info.name + "_OFFSET", offset_literal(info.offset));
    } else if (info.offset != usual_offsets[info.name]) {
      moves += fmt::format("(usual) == {} ? {} : ", offset_literal(usual_offsets[info.name]),
                           offset_literal(info.offset));
    }
  }
  if (!moves.empty()) {
    header.define("ROUNDER_MOVED_(usual)", "(" + moves + "(usual))");
    header.define("ROUNDER_SLOT_(f, m, u)", "(0x100u + 0x20u * (f) + 0x10u * (m) + 0x8u * (u))");
    header.define("ROUNDER_STATE_OFFSET(index)", "ROUNDER_MOVED_(0x024u + 4u * (index))");
    header.define("ROUNDER_LO_OFFSET(f, m, u)", "ROUNDER_MOVED_(ROUNDER_SLOT_(f, m, u))");
    header.define("ROUNDER_HI_OFFSET(m, u)", "ROUNDER_MOVED_(ROUNDER_SLOT_(0u, m, u) + 4u)");
  }
}

}  // namespace

std::string map_header(const Map& map) {
  HeaderText header(map);
  header.line("#ifndef SRSIM_MAP_H\n#define SRSIM_MAP_H\n\n#include <stdint.h>\n");
  header.define("SRSIM_CLOCK_HZ", fmt::format("{}u", map.cpu.clock_hz));
  header.define("SRSIM_PRIORITY_BITS", std::to_string(map.cpu.priority_bits));
  header.heading("Memory");
  for (const MemorySpec& memory : map.memory) {
    header.define(macro_name(memory.name) + "_BASE", word_literal(memory.base));
    header.define(macro_name(memory.name) + "_SIZE", word_literal(memory.size));
  }
  if (const DeviceSpec* unit = driven_unit(map)) {
    define_driver_addresses(header, *unit);
  }
  for (const DeviceSpec& device : map.devices) {
    define_device(header, device);
  }
  header.line("\n#endif");
  return header.text();
}

std::string map_driver_header(const Map& map) {
  HeaderText header(map);
  if (const DeviceSpec* unit = driven_unit(map)) {
    define_driver_addresses(header, *unit);
  } else {
    header.heading("The map has no rounding unit");
  }
  return header.text();
}

}  // namespace srsim::cli
