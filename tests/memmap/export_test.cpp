// `srsim map` and `srsim list`. Each export is checked by the kind of tool that reads it.

#include "maps.hpp"
#include "srsim/memmap/svd/svd.hpp"

namespace srsim::test {
namespace {

std::string xpath(const std::string& file, const std::string& path) {
  const std::string value = run_process({"xmllint", "--xpath", "string(" + path + ")", file}).out;
  return value.substr(0, value.find('\n'));
}

TEST(MapCommand, PrintsEverythingByAddress) {
  const Finished run =
      run_srsim({"map", "spinnaker2-pe", "--set", "sram.wait_states=2", "--registers"});
  EXPECT_EQ(run.status, 0);
  EXPECT_TRUE(
      mentions(run.out, {"cortex-m4f at 150 MHz", "0x00000000..0x0001FFFF  128 KiB  sram",
                         "2 wait states", "adder_bits=32", "0xE0101020  rounder  PRNG_OUT"}));
}

TEST(MapCommand, ABadMapEndsWith125AndWritesNothing) {
  const auto map = scratch_file("m.yaml", "extends: default\ncpu: {clok: 1}");
  const auto svd = map.parent_path() / "m.svd";
  const Finished run = run_srsim({"map", map, "--svd", svd});
  EXPECT_EQ(run.status, 125);
  EXPECT_TRUE(mentions(run.err, {"m.yaml:2: ", "did you mean 'clock'?"}));
  EXPECT_FALSE(exists(svd));
}

TEST(MapCommand, NoExportReplacesAMapThatWasReadOrAnyFileIfOneFails) {
  const auto base = scratch_file("base.yaml", "extends: default");
  const auto top = scratch_file("top.yaml", "extends: " + base.string());
  const auto header = scratch_file("old.h", "old");
  EXPECT_EQ(run_srsim({"map", top, "--header", header, "--yaml", base}).status, 125);
  EXPECT_EQ(read_file(base), "extends: default");
  EXPECT_EQ(read_file(header), "old");
}

TEST(ListCommand, NamesWorkloadsMapsAndDeviceOptions) {
  const Finished run = run_srsim({"list"});
  EXPECT_EQ(run.status, 0);
  EXPECT_TRUE(
      mentions(run.out, {"  harmonic ", "  stm32f4 ", "  cmsdk-uart ", "adder_bits", "1..32"}));
}

TEST(Export, ResolvedYamlLoadsAsTheSameMachine) {
  Lines maps = builtin_map_names();
  maps.push_back(source_dir() / "tests/memmap/samples/schema1.yaml");
  maps.push_back(scratch_file("m.yaml",
                              "extends: default\ndescription: \"a: \\\"b\\\" # \\n é\"\n"
                              "memory: [{name: 'Null', base: 1G, size: 1K}]"));
  for (const std::string& name : maps) {
    const Map copy = load_map(exported("--yaml", "copy.yaml", {name}));
    EXPECT_EQ(machine_of(copy), machine_of(load_map(name)));
    EXPECT_EQ(copy.description, load_map(name).description);
  }
}

TEST(Export, JsonTakesStandardOutputAlone) {
  const std::string json = run_srsim({"map", "spinnaker2-pe", "--json", "-"}).out;
  EXPECT_TRUE(json.starts_with("{") && json.ends_with("}\n")) << json;
  EXPECT_TRUE(mentions(json, {"150000000", "\"adder_bits\""}));
}

TEST(Export, SvdHasTheRegistersFieldsAndInterrupts) {
  const std::string svd = exported("--svd", "d.svd", {"--set", "rounder.INFO.offset=8"});
  EXPECT_EQ(xpath(svd, "//peripheral[name='rounder']/baseAddress"), "0xE0101000");
  EXPECT_EQ(xpath(svd, "//register[name='INFO']/addressOffset"), "0x008");
  EXPECT_EQ(xpath(svd, "//register[name='INFO']/access"), "read-only");
  EXPECT_EQ(xpath(svd, "//register[name='INFO']/resetValue"), "0x00000020");
  EXPECT_EQ(xpath(svd, "//register[name='CONFIG']//bitWidth"), "5");
  EXPECT_EQ(xpath(svd, "//register[name='PRNG_OUT']/readAction"), "modifyExternal");
  EXPECT_EQ(xpath(svd, "//interrupt[name='uart0_tx']/value"), "1");
  EXPECT_EQ(parse_svd(read_file(svd), svd).peripherals.at(1).registers.at(1).address, 0xE0101008U);
}

TEST(Export, APluginsTextStaysText) {
  const Command map = {scratch_file("1 <map>.yaml",
                                    "extends: default\ndevices: [{name: my-probe, type: probe, "
                                    "base: 1G, library: '" PROBE_LIBRARY "'}]"),
                       "--allow-plugins"};
  EXPECT_EQ(xpath(exported("--svd", "p.svd", map), "//peripheral[name='my_probe']/description"),
            "ends a comment */ and <a tag> & more");
  const auto source =
      scratch_file("a.c", "typedef char check[MY_PROBE_BASE == 1u << 30 ? 1 : -1];\n");
  const Finished compiled =
      run_process({"arm-none-eabi-gcc", "-std=c89", "-pedantic", "-Wall", "-Werror",
                   "-fsyntax-only", "-include", exported("--header", "p.h", map), source});
  EXPECT_EQ(compiled.status, 0) << compiled.err;
}

TEST(Export, AHeaderWhoseNamesCollideIsRefused) {
  const auto map = scratch_file("m.yaml",
                                "extends: default\ndevices:\n"
                                "- {name: a, type: stub, base: 1G, registers: {B_C: 0}}\n"
                                "- {name: a_b, type: stub, base: 2G, registers: {C: 4}}");
  EXPECT_TRUE(mentions(run_srsim({"map", map, "--header", "-"}).err, {"A_B_C_OFFSET"}));
}

}  // namespace
}  // namespace srsim::test
