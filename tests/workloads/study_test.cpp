#include <algorithm>

#include "guest.hpp"

namespace srsim::test {
namespace {

bool has(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

std::vector<std::string> lines_of(const std::string& text) {
  std::istringstream stream(text);
  std::vector<std::string> lines;
  for (std::string line; std::getline(stream, line);) {
    lines.push_back(line);
  }
  return lines;
}

/// The words of the first line that starts with `label`, after it.
std::vector<std::string> row_of(const std::string& text, const std::string& label) {
  for (const std::string& line : lines_of(text)) {
    if (line.starts_with(label + "  ")) {
      return words_of(line.substr(label.size()));
    }
  }
  ADD_FAILURE() << "no row '" << label << "' in\n" << text;
  return {};
}

/// A fenced block after the line `marker` is an excerpt of `output`: it may leave lines out, but
/// change none. Returns how many lines it checked.
std::size_t expect_excerpts(const std::string& file, const std::string& marker,
                            const std::string& output) {
  const std::vector<std::string> printed = lines_of(output);
  const std::vector<std::string> page = lines_of(read_file(source_dir() / file));
  std::size_t checked = 0;
  for (auto line = page.begin(); (line = std::find(line, page.end(), marker)) != page.end();) {
    const auto is_fence = [](const std::string& text) { return text.starts_with("```"); };
    const auto opening = std::find_if(line, page.end(), is_fence);
    if (opening == page.end()) {
      ADD_FAILURE() << file << ": no fenced block follows " << marker;
      break;
    }
    auto next = printed.begin();
    for (line = opening + 1; line != page.end() && !is_fence(*line); ++line, ++checked) {
      const auto found = std::find(next, printed.end(), *line);
      if (found == printed.end()) {
        ADD_FAILURE() << file << ":" << line - page.begin() + 1 << " is no longer printed:\n"
                      << *line;
      } else {
        next = found + 1;
      }
    }
  }
  return checked;
}

TEST(Demo, TheTablesInTheManualAreWhatItPrints) {
  const Finished demo = run_srsim({"demo"});
  ASSERT_EQ(demo.status, 0) << demo.err;
  EXPECT_GT(expect_excerpts("docs/results.md", "<!-- srsim demo -->", demo.out), 50);
  if (std::filesystem::exists(source_dir() / "README.md")) {
    EXPECT_GT(expect_excerpts("README.md", "<!-- srsim demo -->", demo.out), 0);
  }
}

TEST(Demo, ShowsThreeWaysTheLossesAndItsMethod) {
  const Finished demo = run_srsim({"demo"}, {.directory = scratch_dir()});
  ASSERT_EQ(demo.status, 0) << demo.err;
  // Nine instructions of JKISS32 or one load, then CMN and ADC; against STR and LDR.
  EXPECT_EQ(row_of(demo.out, "s32 -> s32"), words_of("11 11   3 4   2 3   3.67x 1.33x   2.75x"));
  // SMMULR; against SMULL, three stores and a load.
  EXPECT_EQ(row_of(demo.out.substr(demo.out.find("Rounding to nearest")), "s32 x s32, high word"),
            words_of("1 1   5 6   0.17x   0.14x"));
  for (const char* topic :
       {"Loop overhead", "CONFIG", "just after a store", "SMMULR", "bit for bit"}) {
    EXPECT_TRUE(has(demo.out, topic)) << topic;
  }
  for (const std::string& line : lines_of(demo.out)) {
    EXPECT_LE(line.size(), 100) << line;
  }
}

TEST(Demo, WritesOnlyJsonToStandardOutputIfAsked) {
  const Finished demo = run_srsim({"demo", "--json", "-"});
  EXPECT_EQ(demo.status, 0) << demo.err;
  EXPECT_TRUE(demo.out.starts_with("{") && demo.out.ends_with("}\n"));
  for (const char* key : {"\"schema\": 1", "\"operations\"", "\"mul_s1615\"", "\"sr.accel\""}) {
    EXPECT_TRUE(has(demo.out, key)) << key;
  }
}

TEST(Paper, TheQuickStudyWritesEverySectionAndSaysWhatItCut) {
  const auto folder = scratch_dir();
  const Finished paper =
      run_srsim({"paper", "--quick", "--html", folder / "study.html", "--svg", folder / "sum.svg"});
  ASSERT_EQ(paper.status, 0) << paper.err;
  const std::string page = read_file(folder / "study.html");
  for (const char* part : {"This is the quick study", "Table I", "narrow adder", "carry_in",
                           "leakage", "Spike lag", "dot product", "bfloat16", "latency", "-Os"}) {
    EXPECT_TRUE(has(page, part)) << part;
  }
  for (const char* part : {"<script", "src=", "href=\"http", ">nan", ">inf"}) {
    EXPECT_FALSE(has(page, part)) << part;
  }
  EXPECT_TRUE(has(read_file(folder / "sum.svg"), "s16.15 SR"));

  const std::vector<std::string> nearest = row_of(paper.out, "s16.15 RN");
  ASSERT_EQ(nearest.size(), 5);
  EXPECT_NEAR(std::stod(nearest[0]), 391189.0 / 32768, 1e-6);
  EXPECT_EQ(nearest[3], "65,537");
  EXPECT_GT(expect_excerpts("docs/results.md", "<!-- srsim paper --quick -->", paper.out), 5);
}

TEST(Paper, AnOutputThatCannotBeWrittenIsFoundBeforeTheStudy) {
  for (const auto& path : {scratch_dir() / "missing" / "study.html", workload("Os/ops")}) {
    const Finished paper = run_srsim({"paper", "--html", path});
    EXPECT_EQ(paper.status, 125);
    EXPECT_TRUE(has(paper.err, path)) << paper.err;
  }
}

}  // namespace
}  // namespace srsim::test
