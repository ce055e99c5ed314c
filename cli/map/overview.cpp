#include <fmt/core.h>

#include <map>

#include "srsim/base/text.hpp"
#include "srsim/cli/map/exports.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/cli/text/table.hpp"
#include "srsim/memmap/memory_system.hpp"
#include "srsim/memmap/quantities.hpp"
#include "srsim/memmap/register_names.hpp"
#include "srsim/memmap/svd/svd.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kDetailsWidth = 46;

std::string memory_details(const MemorySpec& memory) {
  std::string details = memory.access();
  if (memory.wait_states != 0) {
    details += ", " + counted(memory.wait_states, "wait state");
  }
  for (const auto& [key, value] : maps::memory_system_settings(memory)) {
    details += fmt::format(", {}={}", key, value);
  }
  return memory.alias_of.empty() ? details : details + ", shows " + memory.alias_of;
}

std::string device_details(const DeviceSpec& device) {
  std::vector<std::string> words;
  if (device.irq) {
    words.push_back(fmt::format("irq={}", *device.irq));
  }
  if (!device.library.empty()) {
    words.push_back("library=" + device.library.string());
  }
  for (const auto& [key, value] : device.settings.options) {
    if (key.find('.') == std::string::npos) {
      words.push_back(fmt::format("{}={}", key, value));
    }
  }
  if (const std::size_t count = device.settings.register_offsets.size(); count != 0) {
    words.push_back("(" + counted(count, "listed register") + ")");
  }
  return join(words, " ");
}

std::string overview_heading(const Map& map) {
  std::vector<std::pair<std::string, std::string>> facts = {
      {"map", map.name + (map.description.empty() ? "" : ": " + map.description)},
      {"cpu", fmt::format("{} at {}, {} priority bits", model_name(map.cpu.model),
                          format_hertz(map.cpu.clock_hz), map.cpu.priority_bits)}};
  if (!map.cpu.clock_signal.empty()) {
    facts.emplace_back("clock", "follows the signal " + map.cpu.clock_signal);
  }
  if (map.svd) {
    facts.emplace_back("svd", fmt::format("{} ({})", map.svd->file.string(),
                                          counted(map.svd->peripherals.size(), "peripheral")));
  }
  if (!map.warning.empty()) {
    facts.emplace_back("warning", map.warning);
  }
  constexpr std::size_t kLabelWidth = 9;
  std::string text;
  for (const auto& [label, fact] : facts) {
    text += paragraph_text(printable(fact), label, kLabelWidth);
  }
  return text;
}

std::string access_letters_of(const RegisterInfo& info) {
  return std::string(info.readable ? "r" : "") + (info.writable ? "w" : "");
}

}  // namespace

std::string map_overview(const Map& map) {
  std::map<std::uint32_t, std::vector<std::string>> rows;
  const auto add = [&](const auto& spec, const std::string& type, const std::string& details) {
    rows[spec.base] = {maps::range_text({spec.base, spec.size}), maps::size_text(spec.size),
                       spec.name, type, details};
  };
  for (const MemorySpec& memory : map.memory) {
    add(memory, memory.alias_of.empty() ? "memory" : "alias", memory_details(memory));
  }
  for (const DeviceSpec& device : map.devices) {
    add(device, device.type, device_details(device));
  }
  Table table{{{"addresses"}, {"size", Align::kRight}, {"name"}, {"type"}, {"settings"}}};
  for (auto& [base, row] : rows) {
    const std::vector<std::string> lines = wrap(row.back(), kDetailsWidth);
    for (const std::string& line : lines.empty() ? std::vector<std::string>{""} : lines) {
      row.back() = line;
      table.rows.push_back(row);
      row.assign(row.size(), "");
    }
  }
  return overview_heading(map) + "\n" + to_text(table);
}

std::string map_registers(const Map& map) {
  Table table{{{"address"}, {"device"}, {"register"}, {"access"}, {"reset"}, {"meaning"}}};
  for (const DeviceSpec& device : map.devices) {
    const std::vector<RegisterInfo> own = device.device_type().registers(device.settings);
    const RegisterNames names(device, own, map.svd.get());
    auto info = own.begin();
    for (const NamedRegister& named : names.all()) {
      auto& row = table.rows.emplace_back(std::vector<std::string>{
          maps::address_text(device.base + named.offset), device.name, named.name});
      if (info != own.end() && info->offset == named.offset) {
        row.insert(row.end(),
                   {access_letters_of(*info), info->readable ? maps::address_text(info->reset) : "",
                    info->description});
        ++info;
      }
    }
  }
  return to_text(table);
}

}  // namespace srsim::cli
