#include "srsim/cli/sweep/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kMostNamed = 5;

/// Gathers the notes on a sweep's runs, in bounded space.
class RunNotes {
 public:
  explicit RunNotes(const SweepPlan& plan) : plan_(plan) {}

  void add(std::uint64_t number, const SweepRun& run) {
    if (!run.failure.empty() && ++failed_ <= kMostNamed) {
      failures_.push_back("Failed (" + plan_.describe_run(number) + "): " + run.failure);
    }
    if (!run.result.warnings.empty() && ++warned_ == 1) {
      first_warnings_ = plan_.describe_run(number) + "): " + first_few(run.result.warnings);
    }
  }

  std::vector<std::string> lines() const {
    std::vector<std::string> all = failures_;
    if (failed_ > 0) {
      all.insert(all.begin(), fmt::format("{} failed, and {} left out of the statistics.{}",
                                          counted(failed_, "run"), failed_ == 1 ? "is" : "are",
                                          failed_ > kMostNamed ? " The first are:" : ""));
    }
    if (warned_ > 0) {
      all.push_back(counted(warned_, "run") + " drew warnings. The first (" + first_warnings_);
    }
    return all;
  }

 private:
  const SweepPlan& plan_;
  std::uint64_t failed_ = 0;
  std::uint64_t warned_ = 0;
  std::vector<std::string> failures_;
  std::string first_warnings_;
};

/// True if some setting ran with several seeds, and no setting's results depend on the seed.
bool seeds_change_nothing(const std::vector<SettingSummary>& settings) {
  bool has_several = false;
  for (const SettingSummary& setting : settings) {
    has_several = has_several || setting.succeeded > 1;
    for (const auto& [quantity, sample] : setting.statistics) {
      if (sample.least < sample.most || sample.count < setting.succeeded) {
        return false;
      }
    }
  }
  return has_several;
}

}  // namespace

std::string Quantity::title() const {
  if (kind == Kind::kRegion) {
    return "cycles in " + name;
  }
  return kind == Kind::kMetric && (name == "cycles" || name == "instructions") ? name + " (printed)"
                                                                               : name;
}

const Statistics* SettingSummary::find(const Quantity& quantity) const {
  const auto found = statistics.find(quantity);
  return found != statistics.end() ? &found->second : nullptr;
}

bool SweepSummary::is_constant(const Quantity& quantity) const {
  const Statistics* first = settings.front().find(quantity);
  return first != nullptr && std::ranges::all_of(settings, [&](const SettingSummary& setting) {
           const Statistics* sample = setting.find(quantity);
           return sample != nullptr && sample->count == setting.succeeded &&
                  sample->least == first->mean && sample->most == first->mean;
         });
}

std::vector<std::pair<Quantity, double>> measure(const RunResult& result) {
  std::vector<std::pair<Quantity, double>> values;
  values.reserve(result.metrics.size() + 2 + result.regions.size());
  for (const auto& [name, value] : result.metrics) {
    values.emplace_back(Quantity{Quantity::Kind::kMetric, name}, value);
  }
  values.emplace_back(Quantity{Quantity::Kind::kTotal, "cycles"}, result.cycles);
  values.emplace_back(Quantity{Quantity::Kind::kTotal, "instructions"}, result.instructions);
  for (const auto& [name, region] : result.regions) {
    values.emplace_back(Quantity{Quantity::Kind::kRegion, name}, region.cycles);
  }
  return values;
}

SweepSummary summarize(const Sweep& sweep) {
  const SweepPlan& plan = sweep.plan;
  SweepSummary summary;
  RunNotes notes(plan);
  std::set<Quantity> known;
  std::set<std::string> patchy;
  const std::vector<std::uint64_t> runs = sweep.lines.runs();
  auto next = runs.begin();
  for (std::uint64_t number = 0; number < plan.settings.count(); ++number) {
    SettingSummary& setting = summary.settings.emplace_back();
    std::map<Quantity, std::vector<double>> samples;
    for (; next != runs.end() && plan.setting_of(*next) == number; ++next) {
      const SweepRun run = sweep.read_run(*next);
      notes.add(*next, run);
      if (run.status != 0) {
        ++setting.failed;
        summary.status = summary.status != 0 ? summary.status : run.status;
        continue;
      }
      ++setting.succeeded;
      for (const auto& [quantity, value] : measure(run.result)) {
        samples[quantity].push_back(value);
        if (known.insert(quantity).second) {
          summary.quantities.push_back(quantity);
        }
      }
    }
    for (const auto& [quantity, values] : samples) {
      setting.statistics[quantity] = summarize(values);
      if (values.size() < setting.succeeded) {
        patchy.insert(quantity.title());
      }
    }
  }
  std::ranges::stable_sort(summary.quantities, {}, &Quantity::kind);
  summary.notes = notes.lines();
  if (!patchy.empty()) {
    summary.notes.push_back("Only some seeds gave a number for these, so their n is smaller: " +
                            first_few({patchy.begin(), patchy.end()}, ", ") + ".");
  }
  if (seeds_change_nothing(summary.settings)) {
    summary.notes.emplace_back(
        "Warning: all seeds gave identical results, so they measure no spread. The program may "
        "use no random numbers, or set its own seed.");
  }
  return summary;
}

}  // namespace srsim::cli
