#include "srsim/memmap/svd/svd.hpp"

#include "maps.hpp"
#include "srsim/memmap/suggestion.hpp"

namespace srsim::test {
namespace {

Map with_vendor_svd(const std::string& devices) {
  const auto svd = source_dir() / "tests/memmap/samples/vendor.svd";
  return load_map(scratch_file(
      "m.yaml", "extends: spinnaker2-pe\nsvd: '" + svd.string() + "'\ndevices: [" + devices + "]"));
}

Lines names_at(const Map& map, const std::vector<std::uint32_t>& addresses) {
  RecordingHost host;
  Bus bus(map, {}, host);
  Lines names;
  for (const std::uint32_t address : addresses) {
    names.emplace_back(bus.register_name(*bus.find_device(address), address));
  }
  return names;
}

/// The registers start on line 2.
std::string svd_refusal(const std::string& registers) {
  return refusal_by([&] {
    parse_svd(
        "<device><peripherals><peripheral><name>P</name><baseAddress>0</baseAddress><registers>\n" +
            registers + "</registers></peripheral></peripherals></device>",
        "v.svd");
  });
}

TEST(Svd, NamesAStubsRegistersThroughArraysClustersAndDerivations) {
  const Map map = with_vendor_svd("{name: t, type: stub, base: 0x40001000}");
  EXPECT_EQ(
      names_at(map, {0x40001003, 0x40001004, 0x40001005, 0x40001006, 0x40001010, 0x40001018,
                     0x40001108, 0x4000111C}),
      (Lines{"COUNT", "LOW", "HIGH", "", "MATCHA", "MATCHC", "CHANNEL[0].IN", "CHANNEL[1].OUT"}));
}

TEST(Svd, ANumberMayEndInAScale) {
  const auto base_of = [](const std::string& number) {
    return parse_svd("<device><peripherals><peripheral><name>P</name><baseAddress>" + number +
                         "</baseAddress></peripheral></peripherals></device>",
                     "v.svd")
        .peripherals.at(0)
        .base;
  };
  EXPECT_EQ(base_of("1K"), 0x400U);
  EXPECT_EQ(base_of("+0x10k"), 0x4000U);
  EXPECT_EQ(base_of("#11M"), 0x300000U);
  EXPECT_EQ(base_of("3G"), 0xC0000000U);
  for (const char* wrong : {"4G", "1T", "K", "1KK"}) {
    EXPECT_TRUE(mentions(refusal_by([&] { base_of(wrong); }), {"not a number"})) << wrong;
  }
}

TEST(Svd, AStubOverSeveralPeripheralsSaysWhoseRegisterItIs) {
  const Map map = with_vendor_svd("{name: all, type: stub, base: 0x40000000, size: 1M}");
  EXPECT_EQ(names_at(map, {0x40000000, 0x40001000, 0x40021004}),
            (Lines{"TIMER0.COUNT", "TIMER1.COUNT", "RCC.CFGR"}));
}

TEST(Svd, RenamesAStubsRegisterButNotARealDevices) {
  const Map map = with_vendor_svd(
      "{name: s, type: stub, base: 0x40021000, registers: {MINE: 0, MORE: 8}}, {name: rounder, "
      "base: 0x40000000}");
  EXPECT_EQ(names_at(map, {0x40021000, 0x40021008, 0x40000000}), (Lines{"CR", "MORE", "CONFIG"}));
}

TEST(Svd, NamesThePeripheralThatAnUnmappedAccessNeeds) {
  EXPECT_TRUE(mentions(suggest_mapping(with_vendor_svd(""), 0x40001404),
                       {"{name: timer1, type: stub, base: 0x40001000, size: 2 KiB}"}));
}

TEST(Svd, AFaultHasItsLineAndCause) {
  EXPECT_TRUE(mentions(svd_refusal("<register>"), {"v.svd:2: ", "not valid XML"}));
  EXPECT_TRUE(mentions(svd_refusal("<register><name>A</name></register>"),
                       {"v.svd:2: ", "no <addressOffset>"}));
  EXPECT_TRUE(mentions(
      svd_refusal("<register><name>A</name>\n<addressOffset>four</addressOffset></register>"),
      {"v.svd:3: ", "'four'"}));
  EXPECT_TRUE(mentions(svd_refusal("<register derivedFrom='B'><name>A</name></register>"),
                       {"'B', which is not there"}));
  EXPECT_TRUE(
      mentions(svd_refusal("<register derivedFrom='A'><name>A</name></register>"), {"cycle"}));
  EXPECT_TRUE(mentions(refusal_by([] { parse_svd("<html/>", "v.svd"); }), {"not an SVD file"}));
}

TEST(Svd, AVendorsSlipThatCostsNoNameIsTolerated) {
  EXPECT_EQ(
      svd_refusal(
          "<register derivedFrom='GONE'><name>A</name><addressOffset>0</addressOffset></register>"
          "<cluster><name>C</name><addressOffset>0xFFFFF800</addressOffset><register><name>B</"
          "name><addressOffset>0x800</addressOffset></register></cluster>"),
      "accepted");
}

TEST(Svd, ASmallFileCannotExpandWithoutBound) {
  const std::string array =
      "<dim>1000</dim><dimIncrement>0</dimIncrement><name>A%s</name><addressOffset>0</"
      "addressOffset>";
  EXPECT_TRUE(
      mentions(svd_refusal("<cluster>" + array + "<register>" + array + "</register></cluster>"),
               {"limit of 500000"}));
  EXPECT_TRUE(mentions(svd_refusal("<cluster><name>A</name><addressOffset>0</"
                                   "addressOffset><cluster derivedFrom='P.A'/></cluster>"),
                       {"nested deeper"}));
}

}  // namespace
}  // namespace srsim::test
