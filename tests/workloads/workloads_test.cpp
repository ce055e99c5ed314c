#include "guest.hpp"

namespace srsim::test {
namespace {

struct ShortRun {
  std::string name;
  std::string arguments;
};

std::vector<ShortRun> short_runs() {
  return {{"harmonic", "terms=20000"},
          {"izhikevich", "spikes=5"},
          {"dot", "length=5000"},
          {"sgd", "epochs=2"},
          {"filter", "samples=1030"},
          {"convert", "length=2056 inputs=extreme"},
          {"convert", "length=3000 inputs=extreme format=bfloat16"}};
}

TEST(Workloads, TheUnitAndItsTwinPrintTheSameAtBothLevelsOfOptimisation) {
  for (const auto& [name, arguments] : short_runs()) {
    for (const std::string mode : {" mode=sr", " mode=rn"}) {
      SCOPED_TRACE(name + mode);
      const Metrics unit = run_workload(name, arguments + mode + " impl=accel", "", 3);
      EXPECT_EQ(run_workload(name, arguments + mode + " impl=soft", "", 3), unit);
      EXPECT_EQ(run_workload("Os/" + name, arguments + mode + " impl=hybrid", "", 3), unit);
    }
  }
}

TEST(Workloads, SoftwareModesPrintTheSameOnQemu) {
  for (const auto& [name, arguments] : short_runs()) {
    EXPECT_EQ(metrics_on_qemu(workload(name), arguments + " impl=soft seed=3"),
              run_workload(name, arguments + " impl=accel", "", 3))
        << name;
    const std::string best = arguments + " impl=mwc code=scheduled";
    EXPECT_EQ(metrics_on_qemu(workload(name), best + " seed=3"), run_workload(name, best, "", 3))
        << name;
  }
  EXPECT_EQ(metrics_on_qemu(workload("ops"), "impl=soft"), run_workload("ops", "impl=soft"));
}

TEST(Workloads, ScheduledByHandTheUnitGivesWhatItGivesCompiled) {
  for (const auto& [name, arguments] : short_runs()) {
    EXPECT_EQ(run_workload(name, arguments + " code=scheduled"), run_workload(name, arguments))
        << name;
  }
}

TEST(Workloads, SayWhenNoLoopWasScheduledByHand) {
  for (const char* argument : {"impl=soft", "mode=rn", "format=s8.7", "impl=mwc"}) {
    const Finished run =
        run_srsim({"run", "harmonic", "--", "terms=9", "code=scheduled", argument});
    EXPECT_EQ(run.status, 0);
    EXPECT_EQ(run.err.find("the compiled one runs") == std::string::npos,
              argument == std::string("impl=mwc"))
        << argument;
  }
}

TEST(Workloads, ABadArgumentIsRefusedByName) {
  for (const std::string argument :
       {"terms=0", "terms=12x", "terms=1e13", "terms=", "mode=up", "colour=red", "terms"}) {
    const Finished run = run_srsim({"run", "harmonic", "--", argument});
    EXPECT_EQ(run.status, 2);
    EXPECT_NE(run.err.find("bad argument '" + argument + "'"), std::string::npos) << run.err;
    EXPECT_EQ(run.out, "");
  }
}

TEST(Ops, TheUnitAndItsTwinAgreeOnTypicalAndExtremeInputs) {
  for (const char* name : {"ops", "Os/ops"}) {
    for (const char* arguments : {"", "inputs=extreme", "loop=fenced inputs=extreme seed=9"}) {
      const Metrics run = run_workload(name, arguments);
      EXPECT_EQ(run.at("compared"), 20 * 3 * run.at("count"));
      EXPECT_EQ(run.at("mismatches"), 0);
    }
  }
}

TEST(Ops, FailsWhenTheUnitDiffersFromItsTwin) {
  EXPECT_EQ(run_guest(workload("ops"), "inputs=extreme", "bf16_overflow=infinity").code, 1);
}

/// Of one operation, in the fenced loop.
RegionTotals cost_of(const RunResult& ops, const std::string& operation, const std::string& way) {
  const RegionTotals& loop = ops.regions.at(operation + "." + way);
  const RegionTotals& empty = ops.regions.at(operation + ".empty");
  return {.instructions = (loop.instructions - empty.instructions + 512) / 1024,
          .cycles = (loop.cycles - empty.cycles + 512) / 1024};
}

TEST(Ops, TheUnitTakesThePapersThreeAndFourCycles) {
  const RunResult ops = run_guest(workload("ops"), "loop=fenced");
  for (const char* operation : {"s32_to_s32", "u32_to_u16", "s16_to_s16"}) {
    EXPECT_EQ(cost_of(ops, operation, "sr.accel").cycles, 3) << operation;
  }
  EXPECT_EQ(cost_of(ops, "s64_to_s32", "sr.accel").cycles, 4);
}

TEST(Ops, SoftwareHasNoInstructionToSpare) {
  // Counted by hand, for rounding alone. A step of JKISS32 adds 9, one of MWC64X 2, and a read of
  // PRNG_OUT 1. They must hold with any compiler, or the comparison flatters the unit.
  const std::pair<const char*, unsigned> budgets[] = {
      {"s64_to_s32", 4}, {"u64_to_u32", 4},     {"s32_to_s32", 2},     {"u32_to_u32", 2},
      {"s32_to_s16", 3}, {"u32_to_u16", 3},     {"s16_to_s16", 2},     {"f32_to_bf16", 5},
      {"mul_s1615", 5},  {"mul_s1615_s031", 3}, {"mul_s1615_u032", 2}, {"mul_s87", 3}};
  const RunResult ops = run_guest(workload("ops"), "loop=fenced");
  for (const auto& [operation, budget] : budgets) {
    EXPECT_LE(cost_of(ops, operation, "sr.soft").instructions, budget + 9) << operation;
    EXPECT_LE(cost_of(ops, operation, "sr.mwc").instructions, budget + 2) << operation;
    EXPECT_LE(cost_of(ops, operation, "sr.hybrid").instructions, budget + 1) << operation;
  }
  EXPECT_EQ(cost_of(ops, "mul_high", "rn.soft").instructions, 1);
}

/// The midpoint rule on the host.
double steps_to_spike(double a, double d, unsigned spikes) {
  const double h = 0.1;
  const double b = 0.2;
  double v = -75;
  double u = 0;
  unsigned steps = 0;
  while (spikes != 0) {
    const double theta = (steps++ < 600 ? 140 : 144.774993896484375) - u;
    const double eta = v + h * (theta + (5 + 0.04 * v) * v) / 2;
    const double beta = h * a * (b * v - u) / 2;
    v += h * (theta - beta + (5 + 0.04 * eta) * eta);
    u += a * h * (b * eta - u - beta);
    if (v >= 30) {
      v = -65;
      u += d;
      --spikes;
    }
  }
  return steps;
}

TEST(Izhikevich, EveryFormatFollowsTheHostsSolution) {
  for (const auto& [neuron, steps] : {std::pair{"regular", steps_to_spike(0.02, 8.0, 10)},
                                      std::pair{"fast", steps_to_spike(0.1, 2.0, 10)}}) {
    const std::string arguments = std::string("spikes=10 neuron=") + neuron;
    EXPECT_EQ(run_workload("izhikevich", arguments + " format=binary64").at("steps"), steps);
    EXPECT_NEAR(run_workload("izhikevich", arguments + " format=binary32").at("steps"), steps, 25);
    EXPECT_NEAR(run_workload("izhikevich", arguments + " format=s16.15").at("steps"), steps, 25);
  }
}

TEST(Izhikevich, SoftwareFloatingPointEqualsTheFpu) {
  EXPECT_EQ(run_workload("izhikevich", "spikes=50 format=binary32-soft"),
            run_workload("izhikevich", "spikes=50 format=binary32"));
}

TEST(Dot, ErrorsGrowAsTheoryHasThem) {
  // Of 65,536 even residuals: truncation loses half a place each, and SR has a variance of 1/6.
  const auto error = [](const std::string& arguments) {
    return run_workload("dot", "length=65536 " + arguments).at("error_ulps");
  };
  const double deviation = std::sqrt(65536.0 / 6);
  EXPECT_NEAR(error("mode=rd"), -32768, 4 * deviation);
  EXPECT_NEAR(error("mode=sr"), 0, 4 * deviation);
  EXPECT_NEAR(error("mode=sr inputs=small"), 0, 4 * deviation);
  EXPECT_NEAR(error("mode=rn sum=wide"), 0, 0.5);
  EXPECT_EQ(run_workload("dot", "mode=rn inputs=small").at("raw"), 0);
}

TEST(Filter, ErrorsAreAsTheoryHasThem) {
  // The output lags by 58 on average, so SR's residual is near 58 / 512 and its variance near 0.1.
  // That builds up over 512 / 2 samples. Feedback leaves the error of one rounding.
  const auto error = [](const std::string& arguments) {
    return run_workload("filter", arguments).at("error_ulps");
  };
  EXPECT_NEAR(error("mode=sr samples=65536"), std::sqrt(256 * 0.1), 1);
  EXPECT_NEAR(error("mode=feedback"), std::sqrt(1.0 / 12), 0.02);
  EXPECT_GT(error("mode=rn"), 100);
}

TEST(Sgd, NearestStallsAndStochasticRoundingDoesNot) {
  // The noise, uniform in +-1/32, leaves a loss of this much.
  const double floor = 1.0 / (32 * 32 * 3);
  const Metrics nearest = run_workload("sgd", "mode=rn");
  EXPECT_EQ(nearest.at("loss_at_32"), nearest.at("loss_at_64"));
  EXPECT_GT(nearest.at("loss"), 100 * floor);
  EXPECT_LT(run_workload("sgd", "mode=sr").at("loss"), 10 * floor);
  EXPECT_NEAR(run_workload("sgd", "format=binary32").at("loss"), floor, floor / 4);
}

}  // namespace
}  // namespace srsim::test
