#include "srsim/cli/sweep/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "srsim/base/text.hpp"
#include "srsim/cli/results/warning_notes.hpp"
#include "srsim/cli/sweep/answer.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"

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
    if (!run.result.warnings.empty()) {
      warnings_.add(join(plan_.settings.words(plan_.setting_of(number)), ", "),
                    plan_.describe_run(number), run.result.warnings);
    }
  }

  std::vector<std::string> lines() const {
    std::vector<std::string> all = failures_;
    if (failed_ > 0) {
      all.insert(all.begin(), fmt::format("{} failed, and {} left out of the statistics.{}",
                                          counted(failed_, "run"), failed_ == 1 ? "is" : "are",
                                          failed_ > kMostNamed ? " The first are:" : ""));
    }
    std::ranges::move(warnings_.lines(), std::back_inserter(all));
    return all;
  }

 private:
  const SweepPlan& plan_;
  std::uint64_t failed_ = 0;
  std::vector<std::string> failures_;
  WarningNotes warnings_;
};

bool has_no_spread(const SettingSummary& setting, const Statistics& sample) {
  return sample.count > 1 && sample.count == setting.succeeded && sample.least == sample.most;
}

/// The settings that the seeds left alone. One value stands for all that have it, where it can.
std::vector<std::string> name_idle_settings(const Settings& settings, const SweepSummary& summary) {
  std::set<std::string> live_words;
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    if (!summary.settings[i].seeds_changed_nothing) {
      std::ranges::copy(settings.words(i), std::inserter(live_words, live_words.end()));
    }
  }
  std::vector<std::string> names;
  std::set<std::string> named;
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    const std::vector<std::string> words = settings.words(i);
    const auto own = std::ranges::find_if(
        words, [&](const std::string& word) { return !live_words.contains(word); });
    const std::string name = own != words.end() ? *own : join(words, " ");
    if (summary.settings[i].seeds_changed_nothing && named.insert(name).second) {
      names.push_back(name);
    }
  }
  return names;
}

/// Names the settings that the seeds left alone, and then the metrics that have a spread in one
/// setting and none in another: such a pair looks like a sure difference.
void note_idle_seeds(const Settings& settings, SweepSummary& summary) {
  std::set<Quantity> spread;
  for (const SettingSummary& setting : summary.settings) {
    for (const auto& [quantity, sample] : setting.statistics) {
      if (quantity.kind == Quantity::Kind::kMetric && sample.least < sample.most) {
        spread.insert(quantity);
      }
    }
  }
  std::vector<std::string> partly;
  for (std::size_t i = 0; i < summary.settings.size(); ++i) {
    const SettingSummary& setting = summary.settings[i];
    if (setting.seeds_changed_nothing) {
      continue;
    }
    for (const Quantity& metric : spread) {
      if (const Statistics* sample = setting.find(metric);
          sample != nullptr && has_no_spread(setting, *sample)) {
        partly.push_back(metric.title() + " with " + join(settings.words(i), " "));
      }
    }
  }
  if (const auto idle = name_idle_settings(settings, summary); !idle.empty()) {
    const bool is_all =
        std::ranges::all_of(summary.settings, &SettingSummary::seeds_changed_nothing);
    summary.notes.push_back(
        idle_seeds_warning(is_all ? "" : " for " + first_few(idle, "; ", kMostNamed)));
  }
  if (!partly.empty()) {
    summary.notes.push_back("The seeds did not change these, though they do with other settings: " +
                            first_few(partly, "; ", kMostNamed) + ".");
  }
}

}  // namespace

std::string Quantity::title() const {
  if (kind == Kind::kRegion || kind == Kind::kElapsed) {
    return (kind == Kind::kElapsed ? "elapsed cycles in " : "cycles in ") + name;
  }
  return kind == Kind::kMetric && (name == "cycles" || name == "instructions") ? name + " (printed)"
                                                                               : name;
}

const Statistics* SettingSummary::find(const Quantity& quantity) const {
  const auto found = statistics.find(quantity);
  return found != statistics.end() ? &found->second : nullptr;
}

std::optional<double> SettingSummary::speedup(const Quantity& quantity) const {
  const auto found = speedups.find(quantity);
  return found != speedups.end() ? std::optional(found->second) : std::nullopt;
}

std::vector<Quantity> SweepSummary::shown() const {
  std::vector<Quantity> ordered;
  std::vector<Quantity> totals;
  for (const Quantity& quantity : quantities) {
    (quantity.kind == Quantity::Kind::kTotal ? totals : ordered).push_back(quantity);
    if (quantity.kind == Quantity::Kind::kRegion && has_interrupted_region) {
      ordered.push_back(quantity.elapsed());
    }
  }
  ordered.insert(ordered.end(), totals.begin(), totals.end());
  return ordered;
}

std::vector<Quantity> SweepSummary::costs() const {
  std::vector<Quantity> regions = quantities;
  std::erase_if(regions, [](const Quantity& each) { return each.kind != Quantity::Kind::kRegion; });
  return regions.empty() ? std::vector{Quantity{Quantity::Kind::kTotal, "cycles"}} : regions;
}

bool SweepSummary::is_constant(const Quantity& quantity) const {
  const Statistics* first = settings.front().find(quantity);
  return first != nullptr && std::ranges::all_of(settings, [&](const SettingSummary& setting) {
           const Statistics* sample = setting.find(quantity);
           return sample != nullptr && sample->count == setting.succeeded &&
                  sample->least == first->wide_mean && sample->most == first->wide_mean;
         });
}

std::vector<std::pair<Quantity, long double>> measure(const RunResult& result) {
  std::vector<std::pair<Quantity, long double>> values;
  values.reserve(result.metrics.size() + 2 + 2 * result.regions.size());
  for (const auto& metric : result.metrics) {
    values.emplace_back(Quantity{Quantity::Kind::kMetric, metric.first},
                        exact_value(result, metric));
  }
  values.emplace_back(Quantity{Quantity::Kind::kTotal, "cycles"}, result.cycles);
  values.emplace_back(Quantity{Quantity::Kind::kTotal, "instructions"}, result.instructions);
  for (const auto& [name, region] : result.regions) {
    values.emplace_back(Quantity{Quantity::Kind::kRegion, name}, region.cycles);
    if (region.elapsed_cycles) {
      values.emplace_back(Quantity{Quantity::Kind::kElapsed, name}, *region.elapsed_cycles);
    }
  }
  return values;
}

SweepSummary summarize(const Sweep& sweep) {
  const SweepPlan& plan = sweep.plan;
  SweepSummary summary;
  RunNotes notes(plan);
  SweepAnswer answer(plan);
  std::set<Quantity> known;
  std::set<std::string> patchy;
  const std::vector<std::uint64_t> runs = sweep.lines.runs();
  auto next = runs.begin();
  for (std::uint64_t number = 0; number < plan.settings.count(); ++number) {
    SettingSummary& setting = summary.settings.emplace_back();
    std::map<Quantity, std::vector<long double>> samples;
    for (; next != runs.end() && plan.setting_of(*next) == number; ++next) {
      const SweepRun run = sweep.read_run(*next);
      notes.add(*next, run);
      if (run.status != 0) {
        ++setting.failed;
        summary.status = summary.status != 0 ? summary.status : run.status;
        continue;
      }
      ++setting.succeeded;
      summary.has_interrupted_region =
          summary.has_interrupted_region || has_interrupted_region(run.result);
      answer.add(number, run.result);
      for (const auto& [quantity, value] : measure(run.result)) {
        samples[quantity].push_back(value);
        if (quantity.kind != Quantity::Kind::kElapsed && known.insert(quantity).second) {
          summary.quantities.push_back(quantity);
        }
      }
    }
    setting.seeds_changed_nothing = setting.succeeded > 1;
    for (const auto& [quantity, values] : samples) {
      const Statistics& sample = setting.statistics[quantity] = summarize_wide(values);
      setting.seeds_changed_nothing =
          setting.seeds_changed_nothing && has_no_spread(setting, sample);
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
  answer.add_to(summary);
  note_idle_seeds(plan.settings, summary);
  return summary;
}

}  // namespace srsim::cli
