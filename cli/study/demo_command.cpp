#include "srsim/cli/commands.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/results/run_json.hpp"
#include "srsim/cli/study/verdict.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/isa/version.hpp"

namespace srsim::cli {
namespace study {
namespace {

std::string details_text(const Comparison& comparison) {
  std::string text = "Findings\n" + bullet_text(findings(comparison)) + "\n";
  for (const CaptionedTable& entry : full_tables(comparison)) {
    text += paragraph_text(entry.caption) + "\n" + to_text(entry.table) + "\n";
  }
  return text + "Method\n" + bullet_text(method_notes());
}

Json cost_json(const Cost& cost) {
  return {{"instructions", cost.instructions}, {"cycles", cost.cycles}};
}

Json costs_json(const CostList& list) {
  constexpr std::pair<const char*, Way> kWays[] = {{"sr.soft", &Costs::soft},
                                                   {"sr.hybrid", &Costs::hybrid},
                                                   {"sr.mwc", &Costs::mwc},
                                                   {"sr.lcg", &Costs::lcg},
                                                   {"sr.accel", &Costs::accel},
                                                   {"rn.soft", &Costs::nearest_soft},
                                                   {"rn.accel", &Costs::nearest_accel}};
  Json entries = Json::object();
  for (const Costs& costs : list) {
    Json entry = Json::object();
    for (const auto& [key, way] : kWays) {
      if ((costs.*way).cycles != 0) {
        entry[key] = cost_json(costs.*way);
      }
    }
    entries[costs.name] = std::move(entry);
  }
  return entries;
}

Json demo_json(const Comparison& comparison) {
  Json alternatives = Json::object();
  for (const Alternative& other : comparison.alternatives) {
    alternatives[other.name] = cost_json(other.cost);
  }
  Json json = stored_object("demo");
  json.update({{"version", version()},
               {"operations", costs_json(comparison.operations)},
               {"operations_at_latency_2", costs_json(comparison.operations_at_latency2)},
               {"plain_loops", costs_json(comparison.plain_loops)},
               {"workloads", costs_json(comparison.workloads)},
               {"workloads_at_latency_2", costs_json(comparison.workloads_at_latency2)},
               {"scheduled", costs_json(comparison.scheduled)},
               {"scheduled_at_latency_2", costs_json(comparison.scheduled_at_latency2)},
               {"alternatives", std::move(alternatives)},
               {"compared_with_twin", comparison.compared_with_twin}});
  return json;
}

class DemoCommand : public Command {
 public:
  Usage usage() override {
    return {"demo",
            "Compare the accelerator with the best software rounding",
            {flag("--full", "add every table, the findings and the method", full_),
             text_option("--json", "FILE", "write the figures; - is standard output", json_)},
            "It runs the bundled workloads, in software and on the rounding unit, and checks that\n"
            "the unit and its twin give the same bits. If they do not, the status is 1.\n"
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
        print(summary_text(comparison) + "\n" +
              (full_ ? details_text(comparison)
                     : "`srsim demo --full` adds every table and the method.\n"));
      }
    });
  }

 private:
  bool full_ = false;
  std::string json_;
};

}  // namespace
}  // namespace study

std::unique_ptr<Command> make_demo_command() { return std::make_unique<study::DemoCommand>(); }

}  // namespace srsim::cli
