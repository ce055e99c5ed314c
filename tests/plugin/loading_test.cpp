#include <cstring>

#include "plugin/bench.hpp"
#include "support/paths.hpp"

namespace srsim::test {
namespace {

std::filesystem::path built_plugin(const std::string& name) {
  return binary_dir() / "tests/plugins" / (name + ".so");
}
DeviceType mover_type() { return load_device_type(built_plugin("version_1"), "mover"); }
std::string load_error(const std::filesystem::path& library, const std::string& type = "mover") {
  return error_of([&] { load_device_type(library, type); });
}

TEST(Version1Plugin, StillDescribesItself) {
  const DeviceType type = mover_type();
  EXPECT_EQ(type.description(), "Copies memory");
  EXPECT_EQ(type.window_size(), 0x400U);
  EXPECT_EQ(type.interrupts(), std::vector<std::string>{"done"});
  EXPECT_EQ(
      type.resolve_options(settings({{"Colour", "GREEN"}})),
      (Options{{"delay", "100"}, {"spare", "false"}, {"colour", "green"}, {"label", "idle"}}));
  const RegisterInfo done = type.registers().at(3);
  EXPECT_EQ(done.name, "DONE");
  EXPECT_TRUE(done.readable && done.writable && done.read_has_effect);
  EXPECT_EQ(done.fields.at(0).name, "FLAG");
}

TEST(Version1Plugin, StillGetsItsSettings) {
  DeviceSettings given = settings({{"label", "hello"}}, {{"KEY", 64}}, 42);
  given.clock_hz = 1000;
  Bench mover(mover_type(), given);
  mover.write(64, 'k');
  EXPECT_EQ(mover.host.output, "k");
  EXPECT_EQ(mover.device.explain(), "hello 1024 1000 42 KEY@64");
  EXPECT_EQ(error_of([] {
              mover_type().registers(settings({{"DELAY", "13"}}));
            }),
            "DELAY: 13 is unlucky");
}

TEST(Version1Plugin, StillUsesEveryService) {
  Bench mover(mover_type(), settings({{"delay", "50"}}));
  std::memcpy(&mover.host.memory[8], "abc", 3);
  mover.write(0, 8);
  mover.write(4, 100);
  mover.write(8, 3);
  EXPECT_EQ(mover.host.event, 52U);
  mover.run_event();
  EXPECT_EQ(std::memcmp(&mover.host.memory[100], "abc", 4), 0);
  EXPECT_EQ(mover.device.peek(12, 4), 1U);
  EXPECT_TRUE(mover.host.lines[0]);
  EXPECT_EQ(mover.read(12), 1U);
  EXPECT_FALSE(mover.host.lines[0]);
  EXPECT_EQ(mover.device.explain(), "moved at 52");

  mover.write(12, 7);
  EXPECT_EQ(mover.stall, 7U);
  mover.host.input = "x";
  EXPECT_EQ(mover.read(16), std::uint32_t{'x'});
  mover.write(8, 0);
  EXPECT_EQ(mover.take_warnings(), "nothing to move\n");
  EXPECT_STREQ(mover.device.read(20, 4, 0).error, "the mover has no such register");

  mover.write(4, 255);
  mover.write(8, 2);
  mover.run_event();
  EXPECT_EQ(mover.take_warnings(), "its scheduled event failed: the bytes are not in memory\n");
}

TEST(Version1Plugin, NeverSeesAnAccessFromBeforeItsLastEvent) {
  Bench mover(mover_type());
  mover.device.on_event(500);
  mover.device.write(8, 4, 1, 499);
  EXPECT_EQ(mover.host.event, 600U);
}

TEST(LoadingAPlugin, NamesBothVersionsIfItsOwnIsUnknown) {
  EXPECT_HAS(load_error(built_plugin("future")),
             "future.so: the plugin is for interface version 99, but this srsim has version 1");
}

TEST(LoadingAPlugin, NamesTheMissingSymbol) {
  EXPECT_HAS(load_error(built_plugin("no_entry")), "lacks the symbol srsim_plugin_entry");
}

TEST(LoadingAPlugin, SuggestsTheNearestOfItsTypes) {
  EXPECT_HAS(load_error(built_plugin("version_1"), "mvoer"), "did you mean 'mover'?");
}

TEST(LoadingAPlugin, RefusesWhatIsNoWholeLibrary) {
  EXPECT_HAS(load_error(scratch_dir() / "absent.so"), "absent.so: cannot load the plugin: No such");
  EXPECT_HAS(load_error(scratch_dir()), "it is not a file");
  EXPECT_HAS(load_error(scratch_file("text.so", std::string(200, 'x'))), "invalid ELF header");
  const std::string whole = read_file(built_plugin("version_1"));
  for (const std::size_t kept : {100U, 1000U, 5000U}) {
    EXPECT_HAS(load_error(scratch_file("cut.so", whole.substr(0, kept))), "cut short");
  }
}

}  // namespace
}  // namespace srsim::test
