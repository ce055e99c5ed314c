// A plugin that does on command what a device can ask of the bus.
//   write 0: set line 0 to the value      write 4: ask for an event at that cycle
//   write 8: from now on, each event asks for its own cycle again
// An event prints its cycle. Loading the library makes the file that PROBE_WITNESS names.

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "srsim/plugin/sdk/device.h"

namespace {

struct Probe {
  const srsim_host* host;
  bool repeats = false;
};

[[gnu::constructor]] void leave_witness() {
  if (const char* path = std::getenv("PROBE_WITNESS")) {
    if (std::FILE* file = std::fopen(path, "w")) {
      std::fclose(file);
    }
  }
}

const char* write_probe(void* device, srsim_access* access) {
  auto& probe = *static_cast<Probe*>(device);
  if (access->offset == 0) {
    probe.host->set_interrupt(probe.host->context, 0, static_cast<int>(access->value));
  } else if (access->offset == 4) {
    probe.host->schedule(probe.host->context, access->value);
  } else {
    probe.repeats = true;
  }
  return nullptr;
}

const char* print_event(void* device, std::uint64_t cycle) {
  const auto& probe = *static_cast<Probe*>(device);
  const std::string text = std::to_string(cycle) + " ";
  probe.host->console_write(probe.host->context, text.data(),
                            static_cast<std::uint32_t>(text.size()));
  if (probe.repeats) {
    probe.host->schedule(probe.host->context, cycle);
  }
  return nullptr;
}

constexpr srsim_option kProbeOption = {sizeof(srsim_option),
                                       SRSIM_OPTION_NUMBER,
                                       "size",
                                       "1",
                                       "Named as a key of the map",
                                       1,
                                       9,
                                       nullptr};

constexpr srsim_device_type probe_type() {
  srsim_device_type type{};
  type.struct_size = sizeof type;
  type.window_size = 16;
  type.name = "probe";
  type.description = "ends a comment */ and <a tag> & more";
  type.interrupts = "line";
  type.options = &kProbeOption;
  type.option_count = 1;
  type.create = [](const srsim_host* host) -> void* { return new Probe{host}; };
  type.destroy = [](void* device) { delete static_cast<Probe*>(device); };
  type.read = [](void* /*device*/, srsim_access* /*access*/) -> const char* { return nullptr; };
  type.write = write_probe;
  type.on_event = print_event;
  return type;
}

constexpr srsim_device_type kProbeType = probe_type();
constexpr srsim_plugin kProbePlugin = {sizeof(srsim_plugin), SRSIM_INTERFACE_VERSION, &kProbeType,
                                       1};

}  // namespace

const srsim_plugin* srsim_plugin_entry() { return &kProbePlugin; }
