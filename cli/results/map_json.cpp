#include "srsim/cli/results/map_json.hpp"

#include "srsim/cli/results/record.hpp"

namespace srsim::cli {
namespace {

std::uint32_t read_word(const Json& json) { return static_cast<std::uint32_t>(json.count()); }

Json memory_json(const MemorySpec& memory) {
  Json json = Json::object();
  json.set("name", memory.name)
      .set("base", memory.base)
      .set("size", memory.size)
      .set("access", memory.access())
      .set("wait_states", memory.wait_states);
  return memory.alias_of.empty() ? json : json.set("alias_of", memory.alias_of);
}

MemorySpec read_memory(const Json& json) {
  const auto allows = [&](char letter) {
    return json["access"].text().find(letter) != std::string::npos;
  };
  MemorySpec memory;
  memory.name = json["name"].text();
  memory.base = read_word(json["base"]);
  memory.size = read_word(json["size"]);
  memory.readable = allows('r');
  memory.writable = allows('w');
  memory.executable = allows('x');
  memory.wait_states = read_word(json["wait_states"]);
  memory.alias_of = json.text_or_empty("alias_of");
  return memory;
}

Json device_json(const DeviceSpec& device) {
  Json json = Json::object();
  json.set("name", device.name).set("type", device.type);
  json.set("base", device.base).set("size", device.size);
  if (device.irq) {
    json.set("irq", device.irq);
  }
  if (!device.library.empty()) {
    json.set("library", device.library.string()).set("library_sha256", device.library_sha256);
  }
  Json options = Json::object();
  for (const auto& [key, value] : device.settings.options) {
    options.set(key, value);
  }
  json.set("options", options);
  Json registers = Json::object();
  for (const auto& [name, offset] : device.settings.register_offsets) {
    registers.set(name, offset);
  }
  return registers.members().empty() ? json : json.set("registers", registers);
}

DeviceSpec read_device(const Json& json) {
  DeviceSpec device;
  device.name = json["name"].text();
  device.type = json["type"].text();
  device.base = read_word(json["base"]);
  device.size = read_word(json["size"]);
  device.library = json.text_or_empty("library");
  device.library_sha256 = json.text_or_empty("library_sha256");
  device.irq = json.optional_count("irq");
  for (const Json& option : json.members_or_empty("options")) {
    device.settings.options[option.key()] = option.text();
  }
  for (const Json& offset : json.members_or_empty("registers")) {
    device.settings.register_offsets[offset.key()] = read_word(offset);
  }
  return device;
}

}  // namespace

Json to_json(const Map& map) {
  Json memories = Json::array();
  for (const MemorySpec& memory : map.memory) {
    memories.push(memory_json(memory));
  }
  Json devices = Json::array();
  for (const DeviceSpec& device : map.devices) {
    devices.push(device_json(device));
  }
  return Json::object()
      .set("name", map.name)
      .set("cpu",
           Json::object().set("clock", map.cpu.clock_hz).set("model", model_name(map.cpu.model)))
      .set("memory", memories)
      .set("devices", devices);
}

Map read_map(const Json& json) {
  Map map;
  map.name = json["name"].text();
  map.cpu.clock_hz = json["cpu"]["clock"].count();
  if (json["cpu"]["model"].text() == model_name(CpuModel::kCortexM3)) {
    map.cpu.model = CpuModel::kCortexM3;
  }
  for (const Json& memory : json["memory"].elements()) {
    map.memory.push_back(read_memory(memory));
  }
  for (const Json& device : json["devices"].elements()) {
    map.devices.push_back(read_device(device));
  }
  return map;
}

}  // namespace srsim::cli
