#include "srsim/cli/study/costs.hpp"

#include <algorithm>
#include <cmath>

namespace srsim::cli::study {
namespace {

struct OperationName {
  const char* name;
  const char* label;
};

constexpr OperationName kOperations[] = {
    {"s64_to_s32", "s64 -> s32"},
    {"u64_to_u32", "u64 -> u32"},
    {"s32_to_s32", "s32 -> s32"},
    {"u32_to_u32", "u32 -> u32"},
    {"s32_to_s16", "s32 -> s16"},
    {"u32_to_u16", "u32 -> u16"},
    {"s16_to_s16", "s16 -> s16"},
    {"u16_to_u16", "u16 -> u16"},
    {"f32_to_bf16", "binary32 -> bfloat16"},
    {"mul_s1615", "s16.15 x s16.15"},
    {"mul_s1615_preset", "s16.15 x s16.15 preset"},
    {"mul_s1615_safe", "s16.15 x s16.15 safe"},
    {"mul_s1615_s031", "s16.15 x s0.31"},
    {"mul_s1615_u032", "s16.15 x u0.32"},
    {"mul_s031_u032", "s0.31 x u0.32"},
    {"mul_s87", "s8.7 x s8.7"},
    {"mul_s87_s015", "s8.7 x s0.15"},
    {"mul_s87_u016", "s8.7 x u0.16"},
    {"mul_s015_u016", "s0.15 x u0.16"},
    {"mul_high", "s32 x s32, high word"},
};

struct Workload {
  const char* name;
  const char* label;
  const char* arguments;
  const char* region;
  const char* turns;  // the metric that counts the turns of the region's loop
};

constexpr Workload kHarmonic{"harmonic", "harmonic, a term", "terms=100000", "sum", "additions"};
constexpr Workload kNeuron{"izhikevich", "izhikevich, a step", "spikes=10", "solve", "steps"};
constexpr Workload kDot{"dot", "dot, a product", "length=16384", "dot", "length"};
constexpr Workload kSgd{"sgd", "sgd, a weight's update", "epochs=4", "train", "updates"};
constexpr Workload kWorkloads[] = {kHarmonic, kNeuron, kDot, kSgd};

Trial trial_under(Conditions conditions, const std::string& workload, std::string arguments) {
  Trial trial{(conditions.for_size ? "Os/" : "") + workload, std::move(arguments)};
  if (conditions.latency != 1) {
    trial.settings.push_back("latency=" + std::to_string(conditions.latency));
  }
  return trial;
}

/// To a tenth, which leaves out the few instructions that set a loop up.
Cost per_turn(const RegionTotals& region, double turns, const RegionTotals& overhead = {}) {
  const auto share = [turns](std::uint64_t total, std::uint64_t less) {
    return std::round(10 * (static_cast<double>(total) - static_cast<double>(less)) / turns) / 10;
  };
  return {share(region.instructions, overhead.instructions), share(region.cycles, overhead.cycles)};
}

Cost per_turn(const Workload& workload, const Reading& reading) {
  return per_turn(reading.region(workload.region), reading.metric(workload.turns));
}

void require_same_output(const Reading& twin, const Reading& unit) {
  if (twin.result.metrics != unit.result.metrics) {
    throw CheckFailed(unit.command, "its results differ from those of " + twin.command);
  }
}

}  // namespace

CostList measure_operations(Lab& lab, Loop loop, Conditions conditions) {
  const bool fenced = loop == Loop::kFenced;
  const Reading& ops = lab.run(trial_under(conditions, "ops", fenced ? "loop=fenced" : ""));
  CostList list;
  for (const OperationName& operation : kOperations) {
    const std::string name = operation.name;
    const RegionTotals overhead = fenced ? ops.region(name + ".empty") : RegionTotals{};
    const auto cost = [&](const char* way) {
      return per_turn(ops.region(name + way), ops.metric("count"), overhead);
    };
    list.push_back({name, operation.label, cost(".sr.soft"), cost(".sr.hybrid"), cost(".sr.lcg"),
                    cost(".sr.accel"), cost(".rn.soft"), cost(".rn.accel")});
  }
  return list;
}

std::vector<Cost> measure_algorithms(Lab& lab) {
  const Reading& ops = lab.run(Trial{"ops", "loop=fenced"});
  std::vector<Cost> costs;
  for (const char* region : {"algorithm1.sr.soft", "algorithm2.sr.soft", "algorithm3.rn.soft"}) {
    costs.push_back(
        per_turn(ops.region(region), ops.metric("count"), ops.region("s64_to_s32.empty")));
  }
  return costs;
}

std::uint64_t check_twin(Lab& lab) {
  // ops fails on a mismatch, and then the lab throws.
  std::uint64_t compared = 0;
  for (const Reading* ops : lab.run({Trial{"ops"}, Trial{"ops", "inputs=extreme"}})) {
    compared += static_cast<std::uint64_t>(ops->metric("compared"));
  }
  return compared;
}

CostList measure_workloads(Lab& lab, Conditions conditions) {
  CostList list;
  for (const Workload& workload : kWorkloads) {
    const Trial on_unit = trial_under(conditions, workload.name, workload.arguments);
    // Software does not wait for the unit, so one run serves every latency.
    const Trial off_unit = trial_under({1, conditions.for_size}, workload.name, workload.arguments);
    const Readings ways =
        lab.run({off_unit.with("mode=sr impl=soft"), off_unit.with("mode=sr impl=hybrid"),
                 on_unit.with("mode=sr impl=accel"), off_unit.with("mode=rn impl=soft"),
                 on_unit.with("mode=rn impl=accel")});
    require_same_output(*ways[0], *ways[1]);
    require_same_output(*ways[0], *ways[2]);
    require_same_output(*ways[3], *ways[4]);
    const auto cost = [&](std::size_t way) { return per_turn(workload, *ways[way]); };
    list.push_back(
        {workload.name, workload.label, cost(0), cost(1), {}, cost(2), cost(3), cost(4)});
  }
  return list;
}

std::vector<std::string> workload_commands() {
  std::vector<std::string> commands;
  for (const Workload& workload : kWorkloads) {
    commands.push_back(Trial{workload.name, workload.arguments}.command());
  }
  return commands;
}

std::vector<Alternative> measure_alternatives(Lab& lab) {
  const auto measure = [&lab](const Workload& workload, const std::string& arguments,
                              const char* label) {
    const Trial trial{workload.name, workload.arguments};
    const Readings pair = lab.run({trial.with(arguments), trial.with("mode=sr impl=accel")});
    return Alternative{workload.name + (" " + arguments), label, per_turn(workload, *pair[0]),
                       per_turn(workload, *pair[1])};
  };
  return {measure(kNeuron, "format=binary32-soft", "izhikevich in software binary32"),
          measure(kNeuron, "format=binary32", "izhikevich in the FPU's binary32"),
          measure(kDot, "sum=wide", "dot with a 64-bit sum, rounded once"),
          measure(kSgd, "format=binary32", "sgd with binary32 weights")};
}

const Costs& named(const CostList& list, const std::string& name) {
  const auto found = std::ranges::find(list, name, &Costs::name);
  if (found == list.end()) {
    throw CheckFailed(name, "it was not measured");
  }
  return *found;
}

}  // namespace srsim::cli::study
