#include "srsim/memmap/mapped_memories.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/names.hpp"
#include "srsim/memmap/limits.hpp"

namespace srsim {
namespace {

bool set_wait_states(MappedMemory& memory, unsigned wait_states, bool is_powered, BusHost& host) {
  if (wait_states == 0 && !is_powered) {
    return false;
  }
  if (memory.spec.wait_states != 0 && memory.spec.wait_states != wait_states) {
    host.warn(memory.spec.name,
              fmt::format("a device sets {} wait states, in place of the map's {}", wait_states,
                          memory.spec.wait_states));
  }
  memory.switches.wait_states = wait_states;
  return true;
}

}  // namespace

std::vector<MappedMemory> map_memories(const Map& map, std::vector<HostPages>& pages) {
  std::vector<MappedMemory> memories;
  for (const MemorySpec& spec : map.memory) {
    const auto number = static_cast<std::uint8_t>(memories.size());
    MappedMemory& memory =
        memories.emplace_back(MappedMemory{spec, nullptr, number, number, {spec.wait_states}});
    if (spec.alias_of.empty()) {
      memory.bytes =
          pages.emplace_back(allocate_pages(spec.size, map.name, "'" + spec.name + "'")).get();
      memory.switches = {spec.wait_states, spec.system.line_buffer, spec.system.prefetch, true,
                         true};
    }
  }
  for (MappedMemory& alias : memories) {
    for (const MappedMemory& region : memories) {
      if (region.spec.name == alias.spec.alias_of) {
        alias.bytes = region.bytes;
        alias.bank = region.bank;
        alias.timed_as =
            alias.spec.wait_states == region.spec.wait_states ? region.bank : alias.timed_as;
      }
    }
  }
  return memories;
}

bool switch_memory(std::vector<MappedMemory>& memories, const Signals::Change& change,
                   bool is_powered, BusHost& host) {
  static const std::vector<std::string> kSwitches = {"wait_states", "line_buffer", "prefetch",
                                                     "cache", "data_cache"};
  const std::size_t dot = std::min(change.name.find('.'), change.name.size());
  const std::string region = change.name.substr(0, dot);
  const std::string name = folded(change.name.substr(std::min(dot + 1, change.name.size())));
  const bool is_switch = std::ranges::count(kSwitches, name) != 0;
  const auto refuse = [&](const std::string& cause) {
    host.warn("memory", fmt::format("the signal '{}' has no effect: {}", change.name, cause));
    return false;
  };
  const auto memory = std::ranges::find_if(
      memories, [&](const MappedMemory& one) { return same_name(one.spec.name, region); });
  if (memory == memories.end()) {
    // A map may have removed the flash of the one that it extends, and never set the register.
    return is_switch && (is_powered || change.value != 0) && refuse("the map has no such region");
  }
  MappedMemory& timed = memories[memory->timed_as];
  if (!is_switch) {
    return refuse(unknown_name_message("switch", name, kSwitches));
  }
  if (name == "wait_states") {
    return change.value <= map_limits::kWaitStates
               ? set_wait_states(timed, static_cast<unsigned>(change.value), is_powered, host)
               : refuse(fmt::format("{} is more than {}", change.value, map_limits::kWaitStates));
  }
  if (timed.timed_as != timed.bank) {
    return refuse("an alias with wait states of its own has no buffer or cache");
  }
  const bool is_on = change.value != 0;
  MemorySwitches& switches = timed.switches;
  if (name == "line_buffer") {
    switches.line_buffer = is_on && timed.spec.system.line_buffer;
  } else if (name == "prefetch") {
    switches.prefetch = is_on && timed.spec.system.prefetch;
  } else {
    (name == "cache" ? switches.cache : switches.data_cache) = is_on;
  }
  return true;
}

}  // namespace srsim
