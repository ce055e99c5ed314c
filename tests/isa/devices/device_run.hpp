#pragma once

#include <string>
#include <vector>

#include "srsim/isa/machine.hpp"
#include "support/firmware.hpp"
#include "support/paths.hpp"

namespace srsim::test {

/// The default map with these lines under `devices:`. It may load the tests' plugins by name.
inline Map map_with(const std::string& devices, std::vector<std::string> overrides = {}) {
  const std::filesystem::path map =
      scratch_file("map.yaml", "schema: 1\nextends: default\ndevices:\n" + devices + "\n");
  std::filesystem::create_directory_symlink(binary_dir() / "tests/plugins",
                                            map.parent_path() / "plugins");
  return load_map(map.string(), {std::move(overrides), true});
}

inline Map map_with_unit(const std::string& type, std::vector<std::string> overrides = {}) {
  return map_with("  - {name: rounder, type: " + type + "}", std::move(overrides));
}

/// A machine, with its console and its accesses to devices kept for the test.
struct DeviceRun : Observer {
  struct Access {
    std::uint64_t cycle = 0;
    std::uint32_t address = 0;
    std::uint32_t value = 0;
    std::string name;
    std::string explanation;
    bool operator==(const Access&) const = default;
  };

  DeviceRun(const std::filesystem::path& elf, Map map, Tracing tracing = Tracing::kExplained)
      : machine(Program::load(elf), std::move(map), options(tracing), this) {}

  static RunOptions options(Tracing tracing) {
    RunOptions chosen;
    chosen.tracing = tracing;
    chosen.max_instructions = 100'000'000;
    return chosen;
  }

  void on_output(Stream /*stream*/, std::string_view text) override { output += text; }
  std::size_t read_input(std::span<char> buffer) override {
    const std::size_t count = input.copy(buffer.data(), buffer.size());
    input.erase(0, count);
    return count;
  }
  bool input_ready() override { return !silent; }
  void on_access(const AccessEvent& event) override {
    if (event.address >> 20 != 0xE00) {
      accesses.push_back({event.cycle, event.address, event.value, std::string(event.register_name),
                          std::string(event.explanation)});
    }
  }

  std::vector<std::uint32_t> words(std::uint32_t address, std::size_t count) {
    std::vector<std::uint32_t> read(count);
    if (!machine.target().read_memory(address,
                                      {reinterpret_cast<std::uint8_t*>(read.data()), 4 * count})) {
      read.clear();
    }
    return read;
  }

  std::string input;
  bool silent = false;
  std::string output;
  std::vector<Access> accesses;
  Machine machine;
};

}  // namespace srsim::test
