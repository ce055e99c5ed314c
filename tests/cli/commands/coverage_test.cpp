#include <map>
#include <set>

#include "cli/cli_support.hpp"
#include "srsim/cli/profile/writers.hpp"
#include "support/firmware.hpp"

namespace srsim::cli {
namespace {

class CoverageOption : public InFolder {
 protected:
  /// With the C library, whose sources are not on this machine.
  static std::string build(const std::string& optimisation) {
    return test::cross_compile({optimisation, "--specs=rdimon.specs", source()});
  }
  static std::string source() { return test::source_dir() / "tests/cli/programs/covered.c"; }

  /// The fields of each of the tracefile's lines of this kind.
  std::vector<Words> records(const std::string& kind) const {
    std::vector<Words> found;
    for (const std::string& line : lines_of(read("c.info"))) {
      if (line.starts_with(kind + ":")) {
        found.push_back(split(line.substr(kind.size() + 1), ','));
      }
    }
    return found;
  }
};

TEST_F(CoverageOption, AgreesWithGcovOnUnoptimisedCode) {
  output_of({"run", build("-O0"), "--coverage", "c.info"});
  ASSERT_THAT(records("SF"), ElementsAre(Words{source()}));
  const Finished gcov = shell("gcc -O0 --coverage '" + source() +
                              "' -o host && ./host && gcov --branch-probabilities --json-format "
                              "--stdout host-covered.gcda");
  ASSERT_EQ(gcov.status, 0) << gcov.err;
  const ParsedJson report(gcov.out, "gcov");
  const ParsedJson file = report["files"].elements().front();

  std::map<std::string, std::string> counts;
  for (const Words& record : records("DA")) {
    counts[record[0]] = record[1];
  }
  std::map<std::string, std::multiset<std::string>> branches;
  for (const Words& record : records("BRDA")) {
    branches[record[0]].insert(record[3] == "-" ? "0" : record[3]);
  }
  for (const ParsedJson& line : file["lines"].elements()) {
    const std::string number = std::to_string(line["line_number"].count());
    std::multiset<std::string> expected;
    for (const ParsedJson& branch : line["branches"].elements()) {
      expected.insert(std::to_string(branch["count"].count()));
    }
    // A label has no code of its own, and a switch tests its range before it looks in its table.
    const std::string text = lines_of(test::read_file(source()))[std::stoul(number) - 1];
    if (!text.ends_with(':')) {
      EXPECT_EQ(counts[number], std::to_string(line["count"].count())) << text;
    }
    if (text.find("switch") != std::string::npos) {
      EXPECT_TRUE(std::ranges::includes(branches[number], expected));
    } else {
      EXPECT_EQ(branches[number], expected) << text;
    }
  }
  std::vector<Words> calls;
  for (const ParsedJson& function : file["functions"].elements()) {
    calls.push_back({std::to_string(function["execution_count"].count()), function["name"].text()});
  }
  EXPECT_THAT(records("FNDA"), testing::UnorderedElementsAreArray(calls));
}

TEST_F(CoverageOption, GenhtmlTakesIt) {
  for (const char* optimisation : {"-O0", "-O2"}) {
    const Finished run = srsim({"run", build(optimisation), "-q", "--coverage", "c.info"});
    EXPECT_EQ(run.status, 0) << run.err;
    const Finished tool = shell("genhtml --branch-coverage c.info -o html");
    EXPECT_EQ(tool.status, 0) << tool.err;
    EXPECT_THAT(tool.err, Not(HasSubstr("inconsistent")));
    EXPECT_THAT(tool.out, HasSubstr("(3 of 4 functions)"));
  }
}

TEST_F(CoverageOption, IsWrittenHoweverTheRunEnds) {
  EXPECT_EQ(srsim({"run", build("-O0"), "--coverage", "c.info", "--max-instructions", "3"}).status,
            124);
  EXPECT_THAT(records("LH"), ElementsAre(Words{"0"}));
}

TEST_F(CoverageOption, LeavesNoFileForAProgramWithoutLines) {
  EXPECT_THAT(refusal_of({"run", build("-s"), "--coverage", "c.info"}), HasSubstr("with -g"));
  EXPECT_THAT(files(), testing::IsEmpty());
}

TEST(Lcov, SourcesThatAreAllElsewhereAreKeptWithAWarning) {
  Coverage coverage;
  coverage.files["/elsewhere/a.c"].lines[1].count = 1;
  EXPECT_THAT(drop_absent_sources(coverage), HasSubstr("/elsewhere/a.c"));
  EXPECT_EQ(coverage.files.size(), 1U);
}

TEST(Lcov, NamesStayOneFieldAndApart) {
  Coverage coverage;
  coverage.files["a\nDA:1,1"].functions = {{"f<int, char>", 3, 1}, {"g", 5, 0}, {"g", 9, 2}};
  EXPECT_THAT(lcov_text(coverage),
              AllOf(HasSubstr("FN:3,f<int; char>\nFN:5,g\nFN:9,g.9\n"), Not(HasSubstr("\nDA:"))));
}

}  // namespace
}  // namespace srsim::cli
