#include "srsim/cli/sweep/sweep.hpp"

#include "srsim/base/error.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/results/run_json.hpp"

namespace srsim::cli {
namespace {

SweepRun sweep_run_of(const ParsedJson& json) {
  if (const auto error = json.find("error")) {
    return {{}, error->text(), kStatusBadInput};
  }
  SweepRun run{read_outcome(json)};
  run.failure = describe_failure(run.result);
  run.status = run.failure.empty() ? 0 : failure_status(run.result);
  return run;
}

}  // namespace

std::string Sweep::add(std::uint64_t run, const RunResult* result, const std::string& error) {
  Json json = stored_object("sweep-run");
  json["setting"] = plan.setting_of(run);
  json["settings"] = json_object(plan.settings.named_values(plan.setting_of(run)));
  json["seed"] = plan.seed_of(run);
  if (result != nullptr) {
    add_outcome(json, *result);
  } else {
    json["error"] = error;
  }
  std::string line = json_line(json);
  lines.put(run, line);
  return line;
}

void Sweep::add_stored(const ParsedJson& json) {
  const std::uint64_t setting = json["setting"].count();
  const std::optional<std::uint64_t> seed = json.optional_count("seed");
  const std::uint64_t run = setting * plan.seeds + (seed.value_or(0) - plan.seed_of(0).value_or(0));
  if (run >= plan.run_count() || plan.setting_of(run) != setting || plan.seed_of(run) != seed ||
      !shard.holds(run)) {
    throw Error(json.place(), "this run is not one of the sweep that it is stored with");
  }
  sweep_run_of(json);  // what is wrong with it is reported while its place is known
  lines.put(run, json_line(json.tree()));
}

std::vector<std::uint64_t> Sweep::missing_runs() const {
  std::vector<std::uint64_t> missing;
  for (std::uint64_t run = shard.number - 1; run < plan.run_count(); run += shard.count) {
    if (!lines.contains(run)) {
      missing.push_back(run);
    }
  }
  return missing;
}

SweepRun Sweep::read_run(std::uint64_t run) const {
  return sweep_run_of(ParsedJson(lines.at(run), "sweep"));
}

bool read_sweep_part(const std::string& kind, const ParsedJson& json, std::vector<Sweep>& sweeps) {
  if (kind == "sweep") {
    sweeps.push_back({read_plan(json), read_shard(json)});
    for (const ParsedJson& run : json.elements_or_empty("runs")) {
      sweeps.back().add_stored(run);
    }
  } else if (kind == "sweep-run") {
    if (sweeps.empty()) {
      throw Error(json.place(), "the line that describes the sweep is missing before this run");
    }
    sweeps.back().add_stored(json);
  }
  return kind == "sweep" || kind == "sweep-run" || kind == "sweep-summary";
}

}  // namespace srsim::cli
