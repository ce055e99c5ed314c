#include "srsim/cli/study/costs.hpp"

#include <algorithm>
#include <cmath>

namespace srsim::cli::study {
namespace {

struct OperationName {
  const char* name;
  const char* label;
  Kind kind = Kind::kRounding;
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
    {"mul_s1615", "s16.15 x s16.15", Kind::kProduct},
    {"mul_s1615_preset", "s16.15 x s16.15 preset", Kind::kVariant},
    {"mul_s1615_safe", "s16.15 x s16.15 safe", Kind::kVariant},
    {"mul_s1615_s031", "s16.15 x s0.31", Kind::kProduct},
    {"mul_s1615_u032", "s16.15 x u0.32", Kind::kProduct},
    {"mul_s031_u032", "s0.31 x u0.32", Kind::kAlias},
    {"mul_s87", "s8.7 x s8.7", Kind::kProduct},
    {"mul_s87_s015", "s8.7 x s0.15", Kind::kProduct},
    {"mul_s87_u016", "s8.7 x u0.16", Kind::kProduct},
    {"mul_s015_u016", "s0.15 x u0.16", Kind::kAlias},
    {"mul_high", "high word of s32 x s32", Kind::kProduct},
};

struct Workload {
  const char* name;
  const char* label;
  const char* program;
  const char* arguments;
  const char* region;
  const char* turns;  // the metric that counts the turns of the region's loop
};

constexpr Workload kNeuron{"izhikevich", "neuron, a step", "izhikevich",
                           "spikes=10",  "solve",          "steps"};
constexpr Workload kDot{"dot", "dot product, a term", "dot", "length=16384", "dot", "length"};
constexpr Workload kSgd{"sgd", "training, a weight", "sgd", "epochs=4", "train", "updates"};
constexpr Workload kFilter{"filter",       "filter, a sample", "filter",
                           "samples=4096", "filter",           "samples"};
constexpr Workload kWorkloads[] = {
    {"harmonic", "harmonic sum, a term", "harmonic", "terms=100000", "sum", "additions"},
    kNeuron,
    kDot,
    kSgd,
    kFilter,
    {"convert_s16", "s16 array, a value", "convert", "format=s16", "convert", "length"},
    {"convert_bfloat16", "bfloat16 array, a value", "convert", "format=bfloat16", "convert",
     "length"}};

Trial trial_under(Conditions conditions, const std::string& workload, std::string arguments) {
  const char* build = conditions.chip != nullptr ? "flash/" : conditions.for_size ? "Os/" : "";
  Trial trial{
      .workload = build + workload, .arguments = std::move(arguments), .chip = conditions.chip};
  if (conditions.latency != 1) {
    trial.settings.push_back("latency=" + std::to_string(conditions.latency));
  }
  return trial;
}

/// The workload done each way, such as "mode=sr impl=mwc", in one batch.
Readings run_ways(Lab& lab, const Workload& workload, Conditions conditions,
                  std::initializer_list<std::string> ways) {
  std::vector<Trial> trials;
  for (const std::string& way : ways) {
    // Software does not wait for the unit, so one run serves every latency.
    Conditions own = conditions;
    own.latency = way.find("impl=accel") != std::string::npos ? conditions.latency : 1;
    trials.push_back(trial_under(own, workload.program, workload.arguments).with(way));
  }
  return lab.run(trials);
}

/// By default to a tenth, which leaves out the few instructions that set a loop up.
Cost per_turn(const RegionTotals& region, double turns, const RegionTotals& overhead = {},
              double parts = 10) {
  const auto share = [=](std::uint64_t total, std::uint64_t less) {
    return std::round(parts * (static_cast<double>(total) - static_cast<double>(less)) / turns) /
           parts;
  };
  return {share(region.instructions, overhead.instructions), share(region.cycles, overhead.cycles)};
}

Cost per_turn(const Workload& workload, const Reading& reading) {
  // A tenth is too coarse for an unrolled loop's few cycles.
  const bool unrolled = reading.command.find("code=scheduled") != std::string::npos;
  return per_turn(reading.region(workload.region), reading.metric(workload.turns), {},
                  unrolled ? 100 : 10);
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
    list.push_back({name, operation.label, operation.kind, cost(".sr.accel"), cost(".sr.mwc"),
                    cost(".sr.hybrid"), cost(".sr.soft"), cost(".sr.lcg"), cost(".rn.soft"),
                    cost(".rn.accel")});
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
    const Readings ways =
        run_ways(lab, workload, conditions,
                 {"mode=sr impl=soft", "mode=sr impl=hybrid", "mode=sr impl=accel",
                  "mode=rn impl=soft", "mode=rn impl=accel", "mode=sr impl=mwc"});
    require_same_output(*ways[0], *ways[1]);
    require_same_output(*ways[0], *ways[2]);
    require_same_output(*ways[3], *ways[4]);
    const auto cost = [&](std::size_t way) { return per_turn(workload, *ways[way]); };
    list.push_back({.name = workload.name,
                    .label = workload.label,
                    .accel = cost(2),
                    .mwc = cost(5),
                    .hybrid = cost(1),
                    .soft = cost(0),
                    .nearest_soft = cost(3),
                    .nearest_accel = cost(4)});
  }
  return list;
}

CostList measure_scheduled(Lab& lab, Conditions conditions) {
  CostList list;
  for (const Workload& workload : kWorkloads) {
    const Readings ways =
        run_ways(lab, workload, conditions,
                 {"mode=sr impl=accel code=scheduled", "mode=sr impl=mwc code=scheduled",
                  "mode=sr impl=hybrid code=scheduled", "mode=sr impl=soft"});
    require_same_output(*ways[3], *ways[0]);
    const auto cost = [&](std::size_t way) { return per_turn(workload, *ways[way]); };
    list.push_back({.name = workload.name,
                    .label = workload.label,
                    .accel = cost(0),
                    .mwc = cost(1),
                    .hybrid = cost(2)});
  }
  return list;
}

Cost measure_filter(Lab& lab, const std::string& arguments) {
  return per_turn(kFilter, lab.run(Trial{kFilter.program, kFilter.arguments}.with(arguments)));
}

std::vector<std::string> workload_commands() {
  std::vector<std::string> commands;
  for (const Workload& workload : kWorkloads) {
    commands.push_back(Trial{workload.program, workload.arguments}.command());
  }
  return commands;
}

std::vector<Alternative> measure_alternatives(Lab& lab) {
  const auto measure = [&lab](const Workload& workload, const std::string& arguments,
                              const char* label) {
    const Readings pair = run_ways(lab, workload, {}, {arguments, "mode=sr impl=accel"});
    return Alternative{workload.name + (" " + arguments), label, per_turn(workload, *pair[0]),
                       per_turn(workload, *pair[1])};
  };
  return {measure(kNeuron, "format=binary32-soft", "neuron in software binary32"),
          measure(kNeuron, "format=binary32", "neuron in the FPU's binary32"),
          measure(kDot, "sum=wide", "dot product with a 64-bit sum, rounded once"),
          measure(kSgd, "format=binary32", "training with binary32 weights"),
          measure(kFilter, "mode=feedback", "filter with error feedback")};
}

CostList separate_operations(CostList list) {
  std::erase_if(list, [](const Costs& costs) {
    return costs.kind == Kind::kVariant || costs.kind == Kind::kAlias;
  });
  return list;
}

Costs named(const CostList& list, std::string_view name) {
  const auto found = std::ranges::find(list, name, &Costs::name);
  if (found == list.end()) {
    throw CheckFailed(std::string(name), "it was not measured");
  }
  return *found;
}

}  // namespace srsim::cli::study
