#include "srsim/cli/commands.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/study/comparison.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/isa/version.hpp"

namespace srsim::cli {
namespace study {
namespace {

std::string demo_text(const Comparison& comparison) {
  return join(
      {"Stochastic rounding on a Cortex-M4F: instructions and cycles for one operation\n",
       to_text(stochastic_table(comparison)), "Rounding to nearest\n",
       to_text(nearest_table(comparison)),
       "Other ways to do a workload's job, against stochastic rounding on the accelerator\n",
       to_text(alternatives_table(comparison)), "Method\n" + bullet_text(method_notes()),
       "Findings (a speed-up below 1 is a loss)\n" + bullet_text(findings(comparison))},
      "\n");
}

Json cost_json(const Cost& cost) {
  return {{"instructions", cost.instructions}, {"cycles", cost.cycles}};
}

Json costs_json(const CostList& list) {
  Json entries = Json::object();
  for (const Costs& costs : list) {
    Json entry = Json::object();
    entry["sr.soft"] = cost_json(costs.soft);
    entry["sr.hybrid"] = cost_json(costs.hybrid);
    if (costs.lcg.cycles != 0) {
      entry["sr.lcg"] = cost_json(costs.lcg);
    }
    entry["sr.accel"] = cost_json(costs.accel);
    entry["rn.soft"] = cost_json(costs.nearest_soft);
    entry["rn.accel"] = cost_json(costs.nearest_accel);
    entries[costs.name] = std::move(entry);
  }
  return entries;
}

Json demo_json(const Comparison& comparison) {
  Json alternatives = Json::object();
  for (const Alternative& other : comparison.alternatives) {
    alternatives[other.name] = cost_json(other.cost);
  }
  return {{"schema", 1},
          {"version", version()},
          {"operations", costs_json(comparison.operations)},
          {"operations_at_latency_2", costs_json(comparison.operations_at_latency2)},
          {"plain_loops", costs_json(comparison.plain_loops)},
          {"workloads", costs_json(comparison.workloads)},
          {"workloads_at_latency_2", costs_json(comparison.workloads_at_latency2)},
          {"alternatives", std::move(alternatives)},
          {"compared_with_twin", comparison.compared_with_twin}};
}

class DemoCommand : public Command {
 public:
  Usage usage() override {
    return {"demo",
            "Show what the accelerator saves over software rounding",
            {text_option("--json", "FILE", "write the figures; - is standard output", json_)},
            "It runs the bundled workloads, in software and on the rounding unit, and checks that\n"
            "both give the same bits. If they do not, the status is 1.\n"
            "`srsim paper` runs the whole study."};
  }

  int run(const Context& context) override {
    FileSet files;
    Lab lab(files, context.interrupt);
    const auto json = files.create(json_);
    lab.set_topic("demo");
    return with_checks([&] {
      const Comparison comparison(lab);
      if (json) {
        json->commit(pretty_json(demo_json(comparison)));
      }
      if (!files.uses_standard_output()) {
        print(demo_text(comparison));
      }
    });
  }

 private:
  std::string json_;
};

}  // namespace
}  // namespace study

std::unique_ptr<Command> make_demo_command() { return std::make_unique<study::DemoCommand>(); }

}  // namespace srsim::cli
