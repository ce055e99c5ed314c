#include "srsim/cli/compare/baseline.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "srsim/base/error.hpp"
#include "srsim/base/text.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"

namespace srsim::cli {
namespace {

constexpr double kLargestLimit = 1e6;

bool is_valid_limit(double percent) { return percent >= 0 && percent <= kLargestLimit; }

double percent_change(const CycleChange& change) {
  const auto before = static_cast<double>(change.before);
  return change.now == change.before ? 0
                                     : 100 * (static_cast<double>(change.now) - before) / before;
}

std::string change_text(const CycleChange& change) {
  return change.now == change.before ? "0%"
                                     : (change.now > change.before ? "+" : "") +
                                           format_real(percent_change(change), 4) + "%";
}

std::string region_text(const CycleChange& change) {
  return change.region.value_or("(whole run)") + (change.is_elapsed ? " (elapsed)" : "");
}

void add_changes(BaselineCheck& check, const RunRecord& old, const RunRecord& run) {
  const auto note = [&](const std::string& text) {
    check.notes.push_back(run.label + ": " + text);
  };
  if (run.result.reason != ExitReason::kExit) {
    ++check.unfinished;
    note("it did not finish, so its cycles are not compared");
    return;
  }
  if (!old.result.provenance.version.empty()) {
    if (const auto found = differences(setup_facts(old), setup_facts(run)); !found.empty()) {
      note("it is not set up as its baseline: " + first_few(found));
    }
  }
  if (run.result.code != old.result.code) {
    note(fmt::format("its exit status was {}, and is {}", old.result.code, run.result.code));
    if (run.result.code != 0) {
      ++check.unfinished;
      note("it may have given up early, so its cycles are not compared");
      return;
    }
  }
  check.changes.push_back({run.label, std::nullopt, old.result.cycles, run.result.cycles});
  for (const auto& [name, before] : old.result.regions) {
    const auto now = run.result.regions.find(name);
    if (now == run.result.regions.end()) {
      note("the baseline's region '" + name + "' was not measured now");
      check.unmeasured.push_back(run.label + ", region " + name);
      continue;
    }
    check.changes.push_back({run.label, name, before.cycles, now->second.cycles});
    if (const RegionTotals& after = now->second;
        before.elapsed_cycles && after.elapsed_cycles &&
        (was_interrupted(before) || was_interrupted(after))) {
      check.changes.push_back(
          {run.label, name, *before.elapsed_cycles, *after.elapsed_cycles, true});
    } else if (was_interrupted(before) || was_interrupted(after)) {
      note("the region '" + name +
           "' was interrupted, but only one side has its elapsed cycles, so the time in handlers "
           "is not compared");
    }
    if (before.calls != now->second.calls) {
      note(fmt::format("the region '{}' had {}, and has {}", name, counted(before.calls, "call"),
                       format_count(now->second.calls)));
    }
  }
  for (const auto& [name, region] : run.result.regions) {
    if (!old.result.regions.contains(name)) {
      note("the region '" + name + "' is not in the baseline, and is not compared");
    }
  }
}

}  // namespace

bool BaselineCheck::is_regression(const CycleChange& change) const {
  // In whole numbers, so that growth of exactly the limit passes whatever its decimals.
  __extension__ using Wide = unsigned __int128;
  constexpr std::uint64_t kParts = 1'000'000'000;
  return limit && change.now > change.before &&
         Wide{change.now - change.before} * 100 * kParts >
             Wide{change.before} * static_cast<std::uint64_t>(std::llround(*limit * kParts));
}

bool BaselineCheck::passed() const {
  return unfinished == 0 && (!limit || unmeasured.empty()) &&
         std::ranges::none_of(changes,
                              [&](const CycleChange& each) { return is_regression(each); });
}

std::string BaselineCheck::verdict() const {
  std::vector<std::string> regressions;
  for (const CycleChange& change : changes) {
    if (is_regression(change)) {
      regressions.push_back(fmt::format("{}{} {}", change.program,
                                        change.region ? ", region " + region_text(change) : "",
                                        change_text(change)));
    }
  }
  if (unfinished > 0) {
    return "FAILED: " + counted(unfinished, "run") + " did not finish.";
  }
  if (!limit) {
    return "No limit was set: --max-regression makes growth fail.";
  }
  std::string failures;
  if (!regressions.empty()) {
    failures = fmt::format(" cycles grew by more than {}%: {}.", *limit, first_few(regressions));
  }
  if (!unmeasured.empty()) {
    failures += fmt::format(" {} the baseline, but not measured now: {}.",
                            failures.empty() ? "in" : "In", first_few(unmeasured));
  }
  return failures.empty() ? fmt::format("Passed: no count of cycles grew by more than {}%.", *limit)
                          : "FAILED:" + failures;
}

Table BaselineCheck::table() const {
  Table table{{{"program"},
               {"region"},
               {"baseline", Align::kRight, "cycles"},
               {"now", Align::kRight, "cycles"},
               {"change", Align::kRight},
               {limit ? "verdict" : ""}}};
  for (const CycleChange& change : changes) {
    table.rows.push_back({change.program, region_text(change), format_count(change.before),
                          format_count(change.now), change_text(change),
                          is_regression(change) ? "REGRESSION"
                          : limit               ? "ok"
                                                : ""});
  }
  if (!limit) {
    table.columns.pop_back();
  }
  return table;
}

double parse_percentage(const std::string& place, const std::string& text) {
  std::string_view number = trimmed(text);
  const bool has_sign = number.ends_with('%');
  number.remove_suffix(has_sign ? 1 : 0);
  const double percent = parse_real(trimmed(number)).value_or(NAN);
  if (!is_valid_limit(percent)) {
    throw Error(place, "'" + text + "' is not a percentage such as 1% or 0.5%");
  }
  if (!has_sign && percent != 0) {
    throw Error(place, fmt::format("'{}' could mean {}% or {:.12g}%; write it with the sign", text,
                                   percent, 100 * percent));
  }
  return percent;
}

std::vector<std::size_t> match_baseline(const std::string& file,
                                        const std::vector<RunRecord>& baseline,
                                        const std::vector<std::string>& labels) {
  const std::vector<std::string> known = labels_of(baseline);
  std::vector<std::size_t> matches(labels.size());
  if (labels.size() == known.size() && std::ranges::find_first_of(labels, known) == labels.end()) {
    std::iota(matches.begin(), matches.end(), 0);
  } else {
    std::ranges::transform(labels, matches.begin(), [&](const std::string& label) {
      return static_cast<std::size_t>(std::ranges::find(known, label) - known.begin());
    });
  }
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (matches[i] == known.size()) {
      throw Error(file,
                  "this baseline has no run named '" + labels[i] + "'; it has " + first_few(known));
    }
    if (const RunRecord& old = baseline[matches[i]]; old.result.reason != ExitReason::kExit) {
      throw Error(file, "'" + old.label + "' cannot be a baseline, since it did not finish (" +
                            describe_failure(old.result) + ")");
    }
  }
  return matches;
}

BaselineCheck check_baseline(const std::string& file, const std::vector<RunRecord>& baseline,
                             const std::vector<RunRecord>& runs, std::optional<double> limit) {
  const std::vector<std::string> labels = labels_of(runs);
  const std::vector<std::size_t> matches = match_baseline(file, baseline, labels);
  BaselineCheck check{file, limit};
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const RunRecord& old = baseline[matches[i]];
    if (runs.size() > 1 && old.label != labels[i]) {
      check.notes.push_back(labels[i] + ": by its position, it is compared with " + old.label);
    }
    add_changes(check, old, runs[i]);
  }
  for (std::size_t i = 0; i < baseline.size(); ++i) {
    if (std::ranges::count(matches, i) == 0) {
      check.notes.push_back(baseline[i].label + ": it is in the baseline, but was not run now");
      check.unmeasured.push_back(baseline[i].label);
    }
  }
  return check;
}

Json to_json(const BaselineCheck& check) {
  Json changes = Json::array();
  for (const CycleChange& change : check.changes) {
    const Json figures = {{"before", change.before},
                          {"now", change.now},
                          {"percent", percent_change(change)},
                          {"regression", check.is_regression(change)}};
    if (change.is_elapsed) {
      changes.back()["elapsed"] = figures;
    } else {
      changes.push_back({{"program", change.program}, {"region", change.region}});
      changes.back().update(figures);
    }
  }
  return {{"file", check.file},
          {"max_regression_percent", check.limit},
          {"passed", check.passed()},
          {"unfinished", check.unfinished},
          {"unmeasured", check.unmeasured},
          {"changes", changes},
          {"notes", check.notes}};
}

BaselineCheck read_baseline_check(const ParsedJson& json) {
  BaselineCheck check{json["file"].text()};
  if (const auto limit = json.find("max_regression_percent")) {
    if (!is_valid_limit(limit->real())) {
      limit->reject("a percentage");
    }
    check.limit = limit->real();
  }
  for (const ParsedJson& change : json["changes"].elements()) {
    const auto region = change.find("region");
    check.changes.push_back({change["program"].text(),
                             region ? std::optional(region->text()) : std::nullopt,
                             change["before"].count(), change["now"].count()});
    if (const auto elapsed = change.find("elapsed")) {
      const CycleChange own = check.changes.back();
      check.changes.push_back(
          {own.program, own.region, (*elapsed)["before"].count(), (*elapsed)["now"].count(), true});
    }
  }
  check.notes = json.texts_or_empty("notes");
  check.unmeasured = json.texts_or_empty("unmeasured");
  check.unfinished = json.optional_count("unfinished").value_or(0);
  return check;
}

}  // namespace srsim::cli
