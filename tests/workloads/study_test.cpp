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

/// Cycles depend on the compiler, so the manual's can be compared only under the one that it names.
bool has_the_manuals_compiler() {
  const std::string version =
      words_of(run_process({"arm-none-eabi-gcc", "-dumpversion"}).out).at(0);
  return has(read_file(source_dir() / "docs/results.md"), "arm-none-eabi-gcc " + version);
}

constexpr const char* kOtherCompiler =
    "the manual's cycles are another compiler's; only what holds for any compiler was checked";

TEST(Demo, TheTablesInTheManualAreWhatItPrints) {
  if (!has_the_manuals_compiler()) {
    GTEST_SKIP() << kOtherCompiler;
  }
  const Finished demo = run_srsim({"demo", "--full"});
  ASSERT_EQ(demo.status, 0) << demo.err;
  EXPECT_GT(expect_excerpts("docs/results.md", "<!-- srsim demo --full -->", demo.out), 50);
  EXPECT_GT(expect_excerpts("README.md", "<!-- srsim demo -->", demo.out), 10);
  const std::vector<std::string> verdict = words_of(demo.out.substr(0, demo.out.find("\n\n")));
  for (const char* file : {"README.md", "docs/results.md"}) {
    const std::vector<std::string> words = words_of(read_file(source_dir() / file));
    EXPECT_TRUE(std::search(words.begin(), words.end(), verdict.begin(), verdict.end()) !=
                words.end())
        << file << " does not hold the verdict";
  }
}

/// The speed-ups in one column of the summary's rows for the workloads.
std::string range_of_workloads(const std::string& summary, std::size_t column) {
  std::vector<std::string> ratios;
  for (const char* label :
       {"harmonic sum, a term", "neuron, a step", "dot product, a term", "training, a weight",
        "filter, a sample", "s16 array, a value", "bfloat16 array, a value"}) {
    const std::vector<std::string> row = row_of(summary, label);
    ratios.push_back(row.at(column));
    EXPECT_NEAR(std::stod(row[column]), std::stod(row[column - 1]) / std::stod(row[column - 2]),
                0.006);
  }
  return std::ranges::min(ratios) + " to " + std::ranges::max(ratios);
}

TEST(Demo, OpensWithAVerdictThatFollowsFromItsShortTable) {
  const Finished demo = run_srsim({"demo"}, {.directory = scratch_dir()});
  ASSERT_EQ(demo.status, 0) << demo.err;
  EXPECT_LT(lines_of(demo.out).size(), 42);
  std::string verdict = demo.out.substr(0, demo.out.find("\n\n"));
  std::ranges::replace(verdict, '\n', ' ');
  EXPECT_TRUE(has(verdict, range_of_workloads(demo.out, 2) + " for a compiled")) << verdict;
  EXPECT_TRUE(has(verdict, "by hand (" + range_of_workloads(demo.out, 5))) << verdict;
  const std::string losses = verdict.substr(verdict.find("it loses"));
  EXPECT_EQ(has(losses, "neuron"), std::stod(row_of(demo.out, "neuron, a step").at(5)) < 0.95);
  EXPECT_EQ(has(losses, "s16 array"),
            std::stod(row_of(demo.out, "s16 array, a value").at(5)) < 0.95);
  for (const char* baseline : {"plain Cortex-M4F?", "SpiNNaker2", "bit?"}) {
    EXPECT_TRUE(has(demo.out, baseline)) << baseline;
  }
}

TEST(Demo, InFullShowsWhatHoldsForAnyCompiler) {
  const Finished demo = run_srsim({"demo", "--full"});
  ASSERT_EQ(demo.status, 0) << demo.err;
  const auto after = [&](const char* caption) { return demo.out.substr(demo.out.find(caption)); };
  const std::string compiled = after("Stochastic rounding, compiled");
  // STR and LDR; against CMN and ADC after two instructions of MWC64X, a load, or nine of JKISS32.
  EXPECT_EQ(row_of(compiled, "s32 -> s32"), words_of("3 4 4 11   1.33x 1.33x 3.67x   1.00x"));
  for (const char* label : {"s64 -> s32", "s16.15 x s16.15", "harmonic sum, a term",
                            "neuron, a step", "dot product, a term", "training, a weight",
                            "filter, a sample", "s16 array, a value", "bfloat16 array, a value"}) {
    const std::vector<std::string> row = row_of(compiled, label);
    EXPECT_LE(std::stod(row.at(1)), 1.1 * std::stod(row.at(2)))
        << label << ": MWC64X's loop is slack";
  }
  // Assembly is the same with any compiler. For the unit's array: LDM of 8, eight roundings back to
  // back at 2 cycles each, 4 packs, 4 stores, and the loop's 3.
  const std::string scheduled = after("Stochastic rounding, with every side");
  EXPECT_NEAR(std::stod(row_of(scheduled, "s16 array, a value").at(0)), (9 + 16 + 4 + 4 + 3) / 8.0,
              0.1);
  EXPECT_FALSE(has(demo.out, "s0.31 x u0.32")) << "an alias";
  for (const char* topic : {"16 operations", "Loop overhead", "CONFIG", "back to back", "SMMULR"}) {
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
  EXPECT_TRUE(has(demo.out, "\"schema\": 1"));
  for (const std::string key :
       {"operations", "operations_at_latency_2", "plain_loops", "workloads",
        "workloads_at_latency_2", "scheduled", "alternatives", "compared_with_twin",
        "mul_s031_u032", "izhikevich", "dot sum=wide", "sr.soft", "sr.hybrid", "sr.lcg", "sr.mwc",
        "sr.accel", "rn.soft", "rn.accel"}) {
    EXPECT_TRUE(has(demo.out, '"' + key + '"')) << key;
  }
}

TEST(Paper, TheQuickStudyWritesEverySectionAndSaysWhatItCut) {
  const auto folder = scratch_dir();
  const Finished paper = run_srsim({"paper", "--quick", "--html", folder / "study.html", "--svg",
                                    folder / "sum.svg", "--bias-svg", folder / "bias.svg"});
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
  EXPECT_TRUE(has(read_file(folder / "bias.svg"), "unbiased"));
  EXPECT_LT(page.find("Against the best software"), page.find("<svg"));
  EXPECT_LT(page.find("<svg"), page.find("Table I:"));
  EXPECT_LT(page.find("Table I:"), page.find("s16.15 x s16.15 preset"));

  const std::vector<std::string> nearest = row_of(paper.out, "s16.15 RN");
  ASSERT_EQ(nearest.size(), 5);
  EXPECT_NEAR(std::stod(nearest[0]), 391189.0 / 32768, 1e-6);
  EXPECT_EQ(nearest[3], "65,537");
  // 2^32 / i falls below the 8-bit adder's last bit, 2^9; below half of it; or to half of it.
  EXPECT_EQ(row_of(paper.out, "stagnates at"), words_of("8,388,609 16,777,217 16,711,936"));
  if (!has_the_manuals_compiler()) {
    GTEST_SKIP() << kOtherCompiler;
  }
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
