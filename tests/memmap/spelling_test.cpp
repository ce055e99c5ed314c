// The same map, as different people and editors write it.

#include "maps.hpp"

namespace srsim::test {
namespace {

using namespace std::string_literals;

constexpr std::string_view kPlainMap = R"(schema: 1
cpu:
  clock: 150000000
  model: cortex-m3
memory:
  - name: sram
    base: 536870912
    size: 131072
    access: rw
    wait_states: 1
devices:
  - name: unit
    type: rounder
    base: 0xE0101000
    options:
      prng: kiss64
      carry_in: true
)";

constexpr std::string_view kPlainMachine =
    "150000000 cortex-m3\nsram 20000000 20000 rw 1 \nunit rounder e0101000 1000 ffffffff "
    "adder_bits=32 bf16_overflow=saturate carry_in=true latency=1 prng=kiss64 unbiased=false";

std::string respelt(std::string_view from, std::string_view to) {
  std::string text(kPlainMap);
  EXPECT_NE(text.find(from), std::string::npos) << from;
  for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
    text.replace(at, from.size(), to);
  }
  return text;
}

/// From Latin-1, each of whose bytes is its code point.
std::string widened_text(std::string_view text, std::size_t width, bool big_endian) {
  std::string wide;
  for (const char c : text) {
    const std::string zeros(width - 1, '\0');
    wide += big_endian ? zeros + c : c + zeros;
  }
  return wide;
}

TEST(Spelling, EveryEncodingGivesTheSameMachine) {
  const std::string latin = "# caf\xE9\r\n" + respelt("\n", "\r\n");
  for (const std::string& bytes :
       {std::string(kPlainMap), latin, "\xEF\xBB\xBF# café\n" + std::string(kPlainMap),
        "\xFF\xFE" + widened_text(latin, 2, false), "\xFE\xFF" + widened_text(latin, 2, true),
        widened_text(latin, 2, false), widened_text(latin, 2, true),
        "\xFF\xFE\0\0"s + widened_text(latin, 4, false), widened_text(latin, 4, true)}) {
    EXPECT_EQ(machine_of(parse_map(bytes)), kPlainMachine);
  }
}

TEST(Spelling, Utf16ThatIsCutShortIsRefused) {
  EXPECT_TRUE(
      mentions(refusal_of("\xFF\xFE" + widened_text(kPlainMap, 2, false) + "x"), {"UTF-16LE"}));
}

TEST(Spelling, EveryFormOfAWordOrNumberGivesTheSameMachine) {
  const std::vector<std::pair<std::string_view, std::vector<std::string_view>>> forms = {
      {"\n", {"\r", " \t\n", "\n\t\n", "\n\t# note\n", "  # note\n"}},
      {": ", {":\t", ":\u00A0", " :  "}},
      {"schema: 1", {"", "---\nSchema: '1'", "schema: 1.0"}},
      {"150000000", {"150MHz", "150 mhz", "\"150 MHz\"", "150e6", "0.15 GHz", "150_000 kHz"}},
      {"536870912", {"0X2000_0000", "0x20000000", "512M", "'0x2000_0000'"}},
      {"131072", {"128K", "128 KiB", "128kB", "0x20000", "128\u202FKiB", "0.125 MiB"}},
      {"0xE0101000", {"0xe010_1000"}},
      {"cortex-m3", {"Cortex-M3", "CORTEX_M3"}},
      {"rw", {"RW", "rw-", "wr"}},
      {"wait_states", {"Wait-States", "WAIT_STATES"}},
      {"memory", {"MEMORY"}},
      {"name", {"Name"}},
      {"- name: sram", {"sram:"}},
      {"rounder", {"Rounder"}},
      {"prng: kiss64", {"PRNG: KISS64"}},
      {"true", {"True", "yes", "ON", "1"}}};
  for (const auto& [plain, others] : forms) {
    for (const std::string_view other : others) {
      EXPECT_EQ(machine_of(parse_map(respelt(plain, other))), kPlainMachine) << other;
    }
  }
}

}  // namespace
}  // namespace srsim::test
