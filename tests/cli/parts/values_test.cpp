#include <cmath>
#include <random>

#include "cli/cli_support.hpp"
#include "srsim/cli/batch/statistics.hpp"
#include "srsim/cli/compare/baseline.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/sweep/run_lines.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/plugin/error.hpp"

namespace srsim::cli {
namespace {

TEST(Escape, ASpreadsheetTakesNoFieldForAFormula) {
  EXPECT_EQ(csv_field("=1+1"), "'=1+1");
  EXPECT_EQ(csv_field(" @cmd"), "' @cmd");
  EXPECT_EQ(csv_field("-2+3"), "'-2+3");
  EXPECT_EQ(csv_field("\t=1"), "\\x09=1");
  EXPECT_EQ(csv_field("=f(\"a\",b)"), "\"'=f(\"\"a\"\",b)\"");
  EXPECT_EQ(csv_field("-1.5e-3"), "-1.5e-3");
}

TEST(Escape, AnyBytesBecomeOneValidJsonString) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    std::string text(random() % 8, ' ');
    std::ranges::generate(text, [&] { return static_cast<char>(random()); });
    EXPECT_EQ(ParsedJson(json_string(text), "test").text(), valid_utf8(text));
  }
  EXPECT_EQ(valid_utf8("é\xE9"), "é\\xE9");
}

TEST(Escape, AShellReadsQuotedWordsBackAsTheyWere) {
  const Words words = {"plain", "two words", "it's", "$HOME", "`id`", "", "*"};
  const Finished run = test::run_process({"sh", "-c", "printf '%s\\n' " + shell_words(words)});
  EXPECT_EQ(lines_of(run.out), words);
}

TEST(Numbers, AreGroupedAndRoundedForPeople) {
  EXPECT_EQ(format_count(1234567), "1,234,567");
  EXPECT_EQ(format_real(16.00164, 6), "16.0016");
  EXPECT_EQ(format_real(-1234567.8, 4), "-1,234,568");
  EXPECT_EQ(format_real(1000, 6), "1,000");
  EXPECT_EQ(format_real(1.5e-9), "1.5e-09");
  EXPECT_EQ(format_beside(16.001638, 0.0032), "16.0016");
  EXPECT_EQ(format_beside(12.09, 0.004), "12.0900");
  EXPECT_EQ(format_beside(-3.21e-7, 4e-8), "-3.21e-07");
  EXPECT_EQ(format_seconds(0.0012344), "1.234 ms");
  EXPECT_EQ(format_hertz(150'000'000), "150 MHz");
}

TEST(Symbols, ALongOneKeepsItsNameAndScope) {
  EXPECT_EQ(short_symbol("unsigned int (anonymous namespace)::dsp::sum<Fixed<(Mode)0> >(int, int) "
                         "[clone .part.0]"),
            "dsp::sum<>() [clone .part.0]");
  for (const char* kept : {"f(int, int)", "a_long_name_in_plain_c_with_many_words_in_it",
                           "dsp::Fixed::operator<(dsp::Fixed const&) const"}) {
    EXPECT_EQ(short_symbol(kept), kept);
  }
}

TEST(Json, KeepsEveryNumberExactly) {
  for (const double value : {0.1, -0.0, 1e300, 5e-324, 524332.0, 1e18, HUGE_VAL}) {
    const double back = ParsedJson(json_line(value), "test").real();
    EXPECT_EQ(std::bit_cast<std::uint64_t>(back), std::bit_cast<std::uint64_t>(value));
  }
  EXPECT_EQ(ParsedJson(json_line(UINT64_MAX), "test").count(), UINT64_MAX);
}

TEST(Json, IsWrittenWithTheFewestDigitsAndLosesNoByte) {
  const Json json = {{"z", {4.104047, 30.0, NAN, std::optional<int>()}}, {"\xE9", Json::object()}};
  EXPECT_EQ(json_line(json), R"({"z":[4.104047,30,"nan",null],"\\xE9":{}})"
                             "\n");
  EXPECT_EQ(pretty_json({{"a", {1, true}}}), "{\n  \"a\": [\n    1,\n    true\n  ]\n}\n");
}

TEST(Json, ACountIsWholeAndExact) {
  EXPECT_EQ(ParsedJson("5.0", "f").count(), 5U);
  for (const std::string text : {"-1", "0.5", "1e16", "18446744073709551616", "true", "\"5\""}) {
    EXPECT_THAT([&] { ParsedJson("{\"n\":" + text + "}", "f")["n"].count(); },
                testing::ThrowsMessage<Error>(testing::StrEq("f: 'n' is not a whole number")));
  }
}

TEST(Json, RefusesDeepNesting) { EXPECT_THROW(ParsedJson(std::string(100'000, '['), "f"), Error); }

TEST(Tables, AlignByCharactersAndShowControlCodes) {
  EXPECT_EQ(to_text({{{"name"}, {"n", Align::kRight}}, {{"é\x1B", "10"}, {"abcdef", "2"}}}),
            "name     n\n------  --\né\\x1B   10\nabcdef   2\n");
}

TEST(Statistics, StudentsTIsAsInThePrintedTables) {
  for (const auto& [degrees, t] : std::map<std::size_t, double>{
           {1, 12.706}, {2, 4.303}, {3, 3.182}, {10, 2.228}, {49, 2.010}, {1000, 1.962}}) {
    EXPECT_NEAR(student_t(0.95, degrees), t, 0.0005) << degrees;
  }
}

TEST(Statistics, ALargeOffsetCostsNoPrecision) {
  const Statistics sample = summarize(std::vector{1e15 + 4, 1e15 + 7, 1e15 + 13, 1e15 + 16});
  EXPECT_EQ(sample.mean, 1e15 + 10);
  EXPECT_DOUBLE_EQ(sample.deviation, std::sqrt(30.0));
  EXPECT_NEAR(sample.margin, 3.182 * std::sqrt(30.0) / 2, 0.002);
}

TEST(Statistics, EqualValuesHaveNoSpreadAndOneValueAnUnknownOne) {
  EXPECT_EQ(summarize(std::vector(7, 0.1)).deviation, 0);
  EXPECT_EQ(summarize(std::vector(7, 0.1)).mean, 0.1);
  EXPECT_TRUE(std::isnan(summarize(std::vector{3.0}).margin));
}

TEST(RunLines, GiveBackEachRunsLatestLineHoweverManyThereAre) {
  RunLines lines;
  std::map<std::uint64_t, std::string> expected;
  std::mt19937 random(4);
  for (int count = 0; count < 3000; ++count) {
    const std::uint64_t run = random() % 2000;
    lines.put(run, expected[run] = std::to_string(count) + std::string(random() % 900, '.'));
  }
  ASSERT_EQ(lines.size(), expected.size());
  for (const auto& [run, line] : expected) {
    ASSERT_EQ(lines.at(run), line);
  }
}

TEST(Regression, GrowthOfExactlyTheLimitPassesAndOneCycleMoreFails) {
  for (std::uint64_t hundredths = 0; hundredths <= 500; ++hundredths) {
    const BaselineCheck check{.limit = parse_percentage("", std::to_string(hundredths) + "e-2%")};
    EXPECT_FALSE(check.is_regression({.before = 10'000, .now = 10'000 + hundredths}));
    EXPECT_TRUE(check.is_regression({.before = 10'000, .now = 10'001 + hundredths}));
  }
}

}  // namespace
}  // namespace srsim::cli
