#include "guest.hpp"

// The expected values are the paper's Table I, recomputed in exact arithmetic.

namespace srsim::test {
namespace {

TEST(Harmonic, TheUnitAndItsTwinGiveTheKnownStochasticSum) {
  for (const std::string impl : {"accel", "soft"}) {
    const Metrics run =
        run_workload("harmonic", "format=s16.15 mode=sr terms=5000000 impl=" + impl);
    EXPECT_EQ(run.at("raw"), 524332) << impl;
    EXPECT_NEAR(run.at("sum"), 524332.0 / 32768, 1e-9);
    EXPECT_FALSE(run.contains("converged_at"));
  }
}

TEST(Harmonic, FixedPointSumsConvergeWhereThePaperSays) {
  const struct {
    std::string arguments;
    double raw;
    double converged_at;
  } rows[] = {{"format=s16.15 mode=rn", 391189, 65537},
              {"format=s16.15 mode=rd", 345785, 32769},
              {"format=s8.7 mode=rn", 821, 257},
              {"format=s8.7 mode=rd", 645, 129},
              {"format=s8.7 mode=sr", 1424, 65537}};
  for (const auto& row : rows) {
    for (const char* impl : {"accel", "soft", "hybrid"}) {
      SCOPED_TRACE(row.arguments + " " + impl);
      const Metrics run = run_workload("harmonic", row.arguments + " terms=200000 impl=" + impl);
      EXPECT_EQ(run.at("raw"), row.raw);
      EXPECT_EQ(run.at("converged_at"), row.converged_at);
    }
  }
}

TEST(Harmonic, ConvergenceIsNotReportedBeforeItIsReached) {
  EXPECT_FALSE(run_workload("harmonic", "mode=rn terms=65536").contains("converged_at"));
  EXPECT_EQ(run_workload("harmonic", "mode=rn terms=65537").at("converged_at"), 65537);
  EXPECT_EQ(run_workload("harmonic", "terms=1").at("sum"), 1);
}

TEST(Harmonic, ANarrowAdderConvergesOnceItSeesNoResidual) {
  // It sees the top 4 of 17 bits, and with carry_in a fifth: 2^32 / i must reach 2^13 or 2^12.
  EXPECT_EQ(run_workload("harmonic", "terms=600000", "adder_bits=4").at("converged_at"), 524289);
  EXPECT_EQ(
      run_workload("harmonic", "terms=1100000", "adder_bits=4 carry_in=true").at("converged_at"),
      1048577);
  // A tie, 2^12 exactly, goes to even, and that is down.
  EXPECT_EQ(
      run_workload("harmonic", "terms=1100000", "adder_bits=4 unbiased=true").at("converged_at"),
      (std::uint64_t{1} << 32) / 4097 + 1);
}

TEST(Harmonic, TakesMoreTermsThanAWordHolds) {
  const Finished run = run_srsim(
      {"run", "harmonic", "--max-instructions", "100000", "--", "terms=4294967297", "curve=yes"});
  EXPECT_NE(run.out.find("sum_at_20="), std::string::npos) << run.err;
}

TEST(Harmonic, FloatingPointSumsAreThoseOfTableI) {
  EXPECT_EQ(run_workload("harmonic", "format=binary64").at("sum"), 16.002164235);
  const Metrics binary32 = run_workload("harmonic", "format=binary32");
  EXPECT_EQ(binary32.at("sum"), 15.403682709);
  EXPECT_EQ(binary32.at("converged_at"), 2097152);
  const Metrics binary16 = run_workload("harmonic", "format=binary16 terms=100000");
  EXPECT_EQ(binary16.at("sum"), 7.0859375);
  EXPECT_EQ(binary16.at("converged_at"), 513);
}

TEST(Harmonic, NarrowAddersGiveTheKnownSums) {
  const std::pair<const char*, double> s1615[] = {
      {"adder_bits=16", 524303}, {"adder_bits=16 carry_in=true", 524357},
      {"adder_bits=8", 514143},  {"adder_bits=8 carry_in=true", 524634},
      {"adder_bits=4", 436846},  {"adder_bits=4 carry_in=true", 482120}};
  for (const auto& [settings, raw] : s1615) {
    EXPECT_EQ(run_workload("harmonic", "", settings).at("raw"), raw) << settings;
  }
  const std::pair<const char*, double> s87[] = {
      {"adder_bits=16", 1424}, {"adder_bits=8", 1331}, {"adder_bits=8 carry_in=true", 1520}};
  for (const auto& [settings, raw] : s87) {
    EXPECT_EQ(run_workload("harmonic", "format=s8.7 terms=70000", settings).at("raw"), raw)
        << settings;
  }
}

void expect_fifty_seeds_near(const std::string& arguments, double mean, double deviation) {
  constexpr unsigned kSeeds = 50;
  double sum = 0;
  double squares = 0;
  for (unsigned seed = 1; seed <= kSeeds; ++seed) {
    const double miss = run_workload("harmonic", arguments, "", seed).at("sum") - mean;
    sum += miss;
    squares += miss * miss;
  }
  EXPECT_NEAR(sum / kSeeds, 0, 4 * deviation / std::sqrt(kSeeds));
  EXPECT_NEAR(std::sqrt(squares / kSeeds), deviation, 4 * deviation / std::sqrt(2 * kSeeds));
}

TEST(Harmonic, FiftySeedsInS87LieWithinFourStandardErrors) {
  expect_fifty_seeds_near("format=s8.7 terms=70000", 11.2453, 0.1974);
}

TEST(Harmonic, FiftySeedsInS1615LieWithinFourStandardErrors) {
  expect_fifty_seeds_near("format=s16.15 impl=soft", 16.0016, 0.0113);
}

TEST(Harmonic, FiftySeedsOfMwc64xLieWithinFourStandardErrors) {
  expect_fifty_seeds_near("format=s8.7 terms=70000 impl=mwc", 11.2453, 0.1974);
}

}  // namespace
}  // namespace srsim::test
