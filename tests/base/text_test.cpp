#include <gmock/gmock.h>

#include "srsim/base/error.hpp"
#include "srsim/base/names.hpp"
#include "srsim/base/number.hpp"
#include "srsim/base/text.hpp"
#include "srsim/base/utf8.hpp"

namespace srsim::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

TEST(TypedNumber, IsReadInEveryCommonSpelling) {
  for (const char* text : {"131072", "0x20000", "0X2_0000", "131_072", "128K", "128 KiB", "128kb",
                           " 0.125 MiB ", "0o400000", "0b100000000000000000", "1.31072e5"}) {
    EXPECT_EQ(parse_number("here", text), 131072U) << text;
  }
  for (const char* text : {"150MHz", "150 mhz", "0.15 GHz", "150e6", "150000 kHz"}) {
    EXPECT_EQ(parse_number("here", text, Unit::kFrequency), 150000000U) << text;
  }
  EXPECT_EQ(parse_number("here", "5M", Unit::kCount), 5000000U);
  EXPECT_EQ(parse_number("here", "0x1B"), 27U);
  EXPECT_EQ(parse_number("here", "18446744073709551615"), UINT64_MAX);
}

TEST(TypedNumber, IsRefusedWithTheCause) {
  for (const auto& [text, cause] : {std::pair{"010", "ambiguous"},
                                    {"", "not a number"},
                                    {"0x", "not a number"},
                                    {"1,000", "not a number"},
                                    {"4 MHz", "not a number"},
                                    {"1.5", "not a whole number"},
                                    {"-1", "out of range"},
                                    {"18446744073709551616", "out of range"},
                                    {"1e99999999999", "out of range"}}) {
    EXPECT_THAT([typed = text] { parse_number("here", typed); },
                testing::ThrowsMessage<Error>(HasSubstr(cause)))
        << text;
  }
}

TEST(UnknownName, GetsTheNearestKnownOneOrElseTheList) {
  const std::vector<std::string> known = {"base", "size", "wait_states"};
  EXPECT_EQ(nearest_name("szie", known), "size");
  EXPECT_EQ(nearest_name("wait", known), "wait_states");
  EXPECT_EQ(unknown_name_message("key", "colour", known),
            "unknown key 'colour'; expected one of: base, size, wait_states");
}

TEST(Split, KeepsEmptyPartsButForTheEndOfAList) {
  EXPECT_THAT(split(",a, b,", ','), ElementsAre("", "a", " b", ""));
  EXPECT_THAT(split("", ','), ElementsAre(""));
  EXPECT_THAT(split_trimmed(" a ,\tb, ", ','), ElementsAre("a", "b", ""));
  EXPECT_THAT(split_list("a||b|", '|'), ElementsAre("a", "", "b"));
  EXPECT_THAT(split_list("", '|'), ElementsAre());
}

// Unicode, table 3-7.
TEST(Utf8, AnIllFormedSequenceIsTakenByteByByte) {
  for (const std::string_view text :
       {"\x80", "\xC0\xAF", "\xE0\x9F\xBF", "\xED\xA0\x80", "\xF4\x90\x80\x80", "\xE2\x82"}) {
    EXPECT_FALSE(is_utf8(text));
    EXPECT_EQ(first_character(text).code_point, std::nullopt);
    EXPECT_EQ(count_characters(text), text.size());
  }
  EXPECT_EQ(first_character("\xF4\x8F\xBF\xBF\xFF").code_point, 0x10FFFFU);
  EXPECT_EQ(first_character("é\xFF").bytes, "é");
  EXPECT_EQ(count_characters("aé\xFF€"), 4U);
}

}  // namespace
}  // namespace srsim::test
