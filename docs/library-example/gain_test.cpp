#include <gtest/gtest.h>

#include <array>
#include <srsim/isa/machine.hpp>

namespace {

srsim::RunResult run_gain(std::uint8_t sample, const std::vector<std::string>& overrides = {}) {
  const auto program = srsim::Program::load(FIRMWARE);
  srsim::RunOptions options;
  options.seed = 1;
  options.regions = {"attenuate"};
  options.max_instructions = 1'000'000;
  srsim::Machine machine(program, srsim::load_map("spinnaker2-pe", {overrides}), options);

  // Stop at main, when start-up code has set the variables, and change one.
  srsim::DebugTarget& target = machine.target();
  target.set_breakpoint(program->require_function("main").at(0)->address, true);
  target.resume([] { return false; });
  const std::array<std::uint8_t, 4> bytes = {sample, 0, 0, 0};
  target.write_memory(program->find_symbols("sample").at(0)->address, bytes);
  return machine.run();
}

TEST(Gain, IsUnbiased) {
  const srsim::RunResult result = run_gain(3);
  ASSERT_EQ(result.code, 0) << result.message;
  EXPECT_NEAR(result.metrics.at(0).second, 7500, 4 * 43.3);  // four standard deviations
  EXPECT_EQ(result.devices.at("rounder").reads, 10000U);
}

TEST(Gain, PaysForEachCycleOfLatency) {
  const srsim::RegionTotals quick = run_gain(3).regions.at("attenuate");
  const srsim::RegionTotals slow = run_gain(3, {"rounder.latency=3"}).regions.at("attenuate");
  EXPECT_EQ(slow.cycles - quick.cycles, 2 * quick.calls);
}

}  // namespace
