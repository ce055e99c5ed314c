#include <array>
#include <random>

#include "maps.hpp"
#include "srsim/memmap/suggestion.hpp"

namespace srsim::test {
namespace {

using Bytes4 = std::array<std::uint8_t, 4>;

template <typename Spec>
std::string name_by_search(const std::vector<Spec>& specs, std::uint32_t address) {
  for (const Spec& spec : specs) {
    if (address - spec.base < spec.size) {
      return spec.name;
    }
  }
  return "";
}

/// Both sides of each edge of the map, and seeded addresses anywhere.
std::vector<std::uint32_t> addresses_to_try(const Map& map, int random_count) {
  std::vector<std::uint32_t> addresses = {0, UINT32_MAX};
  const auto add_edges = [&](const auto& specs) {
    for (const auto& spec : specs) {
      addresses.insert(addresses.end(), {spec.base - 1, spec.base, spec.base + spec.size - 1,
                                         spec.base + spec.size});
    }
  };
  add_edges(map.memory);
  add_edges(map.devices);
  std::mt19937 random(1);
  while (random_count-- > 0) {
    addresses.push_back(static_cast<std::uint32_t>(random()));
  }
  return addresses;
}

TEST(Bus, RoutesAsASearchOfTheMapDoes) {
  const Map map = parse_map(
      "extends: stm32f4\nmemory: [{name: top, base: 0xFFE00000, size: 2M}]\n"
      "devices: [{name: a, type: stub, base: 0x500FFFFC, size: 8}, {name: b, type: stub, base: "
      "0x50100004, size: 4}]");
  RecordingHost host;
  Bus bus(map, {}, host);
  for (const std::uint32_t address : addresses_to_try(map, 20000)) {
    const MappedMemory* memory = bus.find_memory(address);
    const MappedDevice* device = bus.find_device(address);
    ASSERT_EQ(memory != nullptr ? memory->spec.name : "", name_by_search(map.memory, address));
    ASSERT_EQ(device != nullptr ? device->spec.name : "", name_by_search(map.devices, address));
  }
}

TEST(Bus, TheDefaultMapHasRamExactlyWhereQemuHas) {
  const Finished qemu = run_process({"qemu-system-arm", "-M", "mps2-an386", "-S", "-display",
                                     "none", "-serial", "null", "-monitor", "stdio"},
                                    {.input = "info mtree -f\nquit\n"});
  RecordingHost host;
  const Bus bus(load_map("default"), {}, host);
  std::map<std::string, const std::uint8_t*> blocks;
  std::map<std::uint32_t, std::uint32_t> ranges;
  std::istringstream lines(qemu.out);
  for (std::string line; std::getline(lines, line);) {
    if (const std::size_t at = line.find(", ram): "); at != std::string::npos) {
      const auto first = static_cast<std::uint32_t>(std::stoul(line, nullptr, 16));
      const auto last =
          static_cast<std::uint32_t>(std::stoul(line.substr(line.find('-') + 1), nullptr, 16));
      const MappedMemory* memory = bus.find_memory(first);
      ASSERT_NE(memory, nullptr) << line;
      EXPECT_EQ(blocks.emplace(line.substr(at), memory->bytes).first->second, memory->bytes)
          << line;
      ranges[first] = last - first + 1;
    }
  }
  std::map<std::uint32_t, std::uint32_t> ours;
  for (const MappedMemory& memory : bus.memories()) {
    ours[memory.spec.base] = memory.spec.size;
  }
  EXPECT_EQ(ours, ranges) << qemu.err;
}

TEST(Bus, AWriteShowsThroughEachAliasAndIsReportedThere) {
  RecordingHost host;
  Bus bus(parse_map("extends: stm32f4\nmemory: [{name: boot, size: 1K}]"), {}, host);
  std::vector<std::pair<std::uint32_t, std::uint32_t>> changes;
  bus.watch_memory(
      [&](std::uint32_t address, std::uint32_t size) { changes.emplace_back(address, size); });
  ASSERT_TRUE(bus.write_memory(0x080003FE, Bytes4{1, 2, 3, 4}));
  Bytes4 seen{};
  ASSERT_TRUE(bus.read_memory(0x3FC, seen));
  EXPECT_EQ(seen, (Bytes4{0, 0, 1, 2}));
  EXPECT_EQ(changes, (decltype(changes){{0x080003FE, 4}, {0x3FE, 2}}));
}

TEST(Bus, ATransferCrossesRegionsButNeverAGap) {
  RecordingHost host;
  Bus bus(parse_map("extends: default\nmemory: [{name: top, base: 0xFFFFFC00, size: 1K}]"), {},
          host);
  Bytes4 seen{};
  EXPECT_FALSE(bus.write_memory(0x21FFFFFE, Bytes4{1, 2, 3, 4}));
  EXPECT_FALSE(bus.write_memory(0xFFFFFFFE, Bytes4{1, 2, 3, 4}));
  EXPECT_FALSE(bus.read_memory(0x40004000, seen));
  ASSERT_TRUE(bus.read_memory(0x21FFFFFC, seen));
  EXPECT_EQ(seen, Bytes4{});
  ASSERT_TRUE(bus.write_memory(0x203FFFFE, Bytes4{1, 2, 3, 4}));
  ASSERT_TRUE(bus.read_memory(0x20000000, seen));
  EXPECT_EQ(seen, (Bytes4{3, 4, 0, 0}));
}

TEST(Bus, ABitOfAnAliasWaitsAsLongAsADeviceMakesItsRegionWait) {
  RecordingHost host;
  Bus bus(parse_map(R"(
cpu: {clock: 1 MHz}
memory: [{name: ram, base: 0, size: 1K}, {name: high, base: 0x20000000, alias_of: ram}]
devices:
  - {name: control, type: stub, base: 0x40000000,
     registers: {WAITS: {offset: 0, reset: 3, signals: "ram.wait_states=2:0"}}})"),
          {}, host);
  EXPECT_EQ(bus.transfer({.address = 0x22000000, .size = 4}).stall, 3U);
  EXPECT_EQ(bus.transfer({.address = 0x22000000, .size = 4, .is_write = true}).stall, 2 * 3U);
}

TEST(Bus, TheSeedReachesTheDevices) {
  const auto first_word = [](std::optional<std::uint64_t> seed) {
    RecordingHost host;
    return Bus(load_map("default"), seed, host)
        .find_device(0xE0101020)
        ->instance->read(0x20, 4, 0)
        .value;
  };
  EXPECT_EQ(first_word({}), 2580135033U);  // of JKISS32's published seed
  EXPECT_NE(first_word(1), first_word(2));
}

TEST(Bus, NamesARegisterWhereTheMapMovedIt) {
  RecordingHost host;
  Bus bus(load_map("default", {{"rounder.CONFIG.offset=0x40"}}), {}, host);
  const MappedDevice& unit = *bus.find_device(0xE0101000);
  EXPECT_EQ(bus.register_name(unit, 0xE0101043), "CONFIG");
  EXPECT_EQ(bus.register_name(unit, 0xE0101044), "");
  EXPECT_EQ(bus.register_name(unit, 0xE0101000), "");
}

class Probes : public testing::Test {
 protected:
  static Map probe_map() {
    return load_map(
        scratch_file("m.yaml",
                     "extends: spinnaker2-pe\ndevices:\n"
                     "- &a {name: a, type: probe, base: 1M, irq: 9, library: '" PROBE_LIBRARY "'}\n"
                     "- {<<: *a, name: b, base: 2M}\n"
                     "- {name: c, type: probe, base: 3M, library: '" PROBE_LIBRARY "'}"),
        {.allow_plugins = true});
  }
  void command(std::uint32_t probe, std::uint32_t offset, std::uint32_t value) {
    bus_.find_device(probe << 20)->instance->write(offset, 4, value, 0);
  }

  RecordingHost host_;
  Bus bus_{probe_map(), {}, host_};
};

TEST_F(Probes, ASharedInterruptIsHighWhileAnyDeviceDrivesIt) {
  command(1, 0, 1);
  command(1, 0, 1);
  command(2, 0, 1);
  command(1, 0, 0);
  EXPECT_EQ(host_.levels, (decltype(host_.levels){{9, true}}));
  command(2, 0, 0);
  EXPECT_EQ(host_.levels, (decltype(host_.levels){{9, true}, {9, false}}));
}

TEST_F(Probes, AnInterruptWithNoIrqIsAWarning) {
  command(3, 0, 1);
  EXPECT_TRUE(host_.levels.empty());
  EXPECT_TRUE(mentions(host_.warnings.at(0), {"c: ", "no 'irq'"}));
}

TEST_F(Probes, EventsComeEarliestFirstWithTheirOwnCycles) {
  EXPECT_EQ(bus_.next_event(), kNever);
  command(1, 4, 5);
  command(1, 4, 30);
  command(2, 4, 20);
  command(3, 4, 41);
  EXPECT_EQ(host_.event_changes, 3);
  bus_.run_events(40);
  EXPECT_EQ(host_.console, "20 30 ");
  EXPECT_EQ(bus_.next_event(), 41U);
}

TEST_F(Probes, AnEventThatAsksForItsOwnCycleCannotStopTime) {
  command(1, 8, 0);
  command(1, 4, 7);
  bus_.run_events(9);
  EXPECT_EQ(host_.console, "7 8 9 ");
}

TEST(Suggestion, ItsLinesMapTheAddress) {
  for (const char* name : {"default", "spinnaker2-pe", "stm32f4"}) {
    const Map map = load_map(name);
    for (const std::uint32_t address : addresses_to_try(map, 30)) {
      const std::string advice = suggest_mapping(map, address);
      const bool is_cores =
          address >> 20 == 0xE00 || (address >> 25) == 0x11 || (address >> 25) == 0x21;
      const auto is_mapped = [&](const Map& in) {
        return !(name_by_search(in.memory, address) + name_by_search(in.devices, address)).empty();
      };
      if (is_mapped(map) || is_cores) {
        EXPECT_EQ(advice, "");
      } else {
        EXPECT_TRUE(is_mapped(parse_map(advice.substr(advice.find("\n  "))))) << advice;
      }
    }
  }
}

TEST(Suggestion, TellsPeripheralsFromMemoryAndNamesANearMiss) {
  const Map map = parse_map("extends: stm32f4", "board.yaml");
  EXPECT_EQ(suggest_mapping(map, 0x40006404),
            "If the chip has a peripheral there, add this entry to board.yaml:\n  devices:\n"
            "    - {name: stub_40006400, type: stub, base: 0x40006400, size: 1 KiB}");
  EXPECT_TRUE(mentions(suggest_mapping(map, 0x2002FFFC), {"past the end of 'sram'", "  memory:"}));
  EXPECT_TRUE(mentions(suggest_mapping(map, 0x1FFFFFFC), {"just below 'sram'"}));
}

}  // namespace
}  // namespace srsim::test
