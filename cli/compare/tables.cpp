#include "srsim/cli/compare/tables.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

std::string speedup_text(std::optional<double> speedup) {
  if (!speedup) {
    return "-";
  }
  return *speedup < 0.1 ? fmt::format("{:.2g}x", *speedup) : fmt::format("{:.2f}x", *speedup);
}

CaptionedTable totals_table(const Comparison& comparison) {
  const bool several = comparison.runs.size() > 1;
  Table table{{{"program"},
               {"instructions", Align::kRight},
               {"cycles", Align::kRight},
               {"time", Align::kRight}}};
  if (several) {
    table.columns.push_back({"speed-up", Align::kRight});
  }
  for (std::size_t i = 0; i < comparison.runs.size(); ++i) {
    const RunResult& result = comparison.runs[i].result;
    table.rows.push_back(
        {shown_label(comparison.runs[i]), format_count(result.instructions),
         format_count(result.cycles),
         result.provenance.map.cpu.clock_hz > 0 ? format_seconds(simulated_seconds(result)) : "-",
         speedup_text(comparison.speedup(i))});
  }
  return {several ? "Whole runs. Speed-up is in cycles, over the first." : "The whole run.", table};
}

CaptionedTable regions_table(const Comparison& comparison, const std::vector<RegionRow>& rows) {
  const bool several = comparison.runs.size() > 1;
  const bool calls_differ = std::ranges::any_of(rows, [](const RegionRow& row) {
    return speedup_text(row.speedup) != speedup_text(row.speedup_per_call);
  });
  Table table{{{"region"},
               {"calls", Align::kRight},
               {"instructions", Align::kRight},
               {"cycles", Align::kRight},
               {"cycles a call", Align::kRight}}};
  if (calls_differ) {
    table.columns.push_back({"in all", Align::kRight, "speed-up"});
    table.columns.push_back({"a call", Align::kRight, "speed-up"});
  } else {
    table.columns.push_back({"speed-up", Align::kRight});
  }
  if (several) {
    table.columns.insert(table.columns.begin() + 1, Column{"program"});
  }
  for (const RegionRow& row : rows) {
    auto& cells = table.rows.emplace_back(
        std::vector{row.region, format_count(row.totals.calls),
                    format_count(row.totals.instructions), format_count(row.totals.cycles),
                    row.totals.calls > 0 ? format_real(row.totals.mean_cycles, 5) : "-",
                    speedup_text(row.speedup), speedup_text(row.speedup_per_call)});
    if (several) {
      cells.insert(cells.begin() + 1, comparison.runs[row.run].label);
    }
  }
  return {"Regions. Speed-up is in cycles, over " +
              (several ? "the same region of the first program."
                       : "'" + reference_region(comparison.runs.front()) + "'."),
          table};
}

/// Whichever are more, programs or metrics, get the rows.
CaptionedTable metrics_table(const Comparison& comparison, const std::vector<std::string>& names) {
  const bool by_program = comparison.runs.size() >= names.size();
  const std::vector<std::string> labels = labels_of(comparison.runs);
  const std::vector<std::string>& down = by_program ? labels : names;
  const std::vector<std::string>& across = by_program ? names : labels;
  Table table{{{by_program ? "program" : "metric"}}};
  for (const std::string& title : across) {
    table.columns.push_back({title, Align::kRight});
  }
  for (std::size_t row = 0; row < down.size(); ++row) {
    table.rows.push_back({down[row]});
    for (std::size_t column = 0; column < across.size(); ++column) {
      const auto value = find_metric(comparison.runs[by_program ? row : column].result,
                                     names[by_program ? column : row]);
      table.rows.back().push_back(value ? format_real(*value, 12) : "-");
    }
  }
  return {"Metrics that the guest printed.", table};
}

std::string exact_or_empty(std::optional<double> value) {
  return value ? format_exact(*value) : "";
}

}  // namespace

std::vector<CaptionedTable> comparison_tables(const Comparison& comparison) {
  std::vector<CaptionedTable> tables = {totals_table(comparison)};
  if (const auto rows = region_rows(comparison); !rows.empty()) {
    tables.push_back(regions_table(comparison, rows));
  }
  if (const auto names = metric_names(comparison); !names.empty()) {
    tables.push_back(metrics_table(comparison, names));
  }
  return tables;
}

std::vector<std::string> comparison_notes(const Comparison& comparison) {
  std::vector<std::string> notes;
  const auto yardstick = [](const RunRecord& run) {
    const Provenance& origin = run.result.provenance;
    return Facts{{"srsim's version", origin.version},
                 {"cpu.model", std::string(model_name(origin.map.cpu.model))},
                 {"cpu.clock", format_hertz(origin.map.cpu.clock_hz)},
                 {"timing", origin.timing}};
  };
  for (const RunRecord& run : comparison.runs) {
    if (!succeeded(run.result)) {
      notes.push_back(run.label +
                      " failed, so it has no speed-up: " + describe_failure(run.result));
    }
    if (!run.result.warnings.empty()) {
      notes.push_back(run.label + " drew warnings: " + first_few(run.result.warnings));
    }
    if (const auto found = differences(yardstick(comparison.runs.front()), yardstick(run));
        !found.empty()) {
      notes.push_back(run.label + " is not measured as the first run is: " + first_few(found));
    }
  }
  return notes;
}

std::string comparison_text(const Comparison& comparison) {
  std::string text;
  for (const auto& [caption, table] : comparison_tables(comparison)) {
    text += (text.empty() ? "" : "\n") + printable(caption) + "\n\n" + to_text(table);
  }
  text += printable_paragraph(comparison_notes(comparison));
  if (const auto& check = comparison.baseline) {
    text += "\nAgainst the baseline " + printable(check->file) + ":\n\n" + to_text(check->table()) +
            printable_paragraph(check->notes) + printable_paragraph({check->verdict()});
  }
  return text;
}

std::string comparison_csv(const Comparison& comparison) {
  Table table{{{"program"},
               {"exit"},
               {"code"},
               {"region"},
               {"calls"},
               {"instructions"},
               {"cycles"},
               {"speedup"}}};
  const std::vector<std::string> names = metric_names(comparison);
  for (const std::string& name : names) {
    table.columns.push_back({"metric:" + name});
  }
  const auto add_row = [&](const RunRecord& run, const std::string& region,
                           const RegionTotals& totals, std::optional<double> speedup) {
    table.rows.push_back({run.label, std::string(reason_name(run.result.reason)),
                          std::to_string(run.result.code), region, std::to_string(totals.calls),
                          std::to_string(totals.instructions), std::to_string(totals.cycles),
                          exact_or_empty(speedup)});
  };
  for (std::size_t i = 0; i < comparison.runs.size(); ++i) {
    const RunRecord& run = comparison.runs[i];
    add_row(run, "", {1, run.result.instructions, run.result.cycles}, comparison.speedup(i));
    for (const std::string& name : names) {
      table.rows.back().push_back(exact_or_empty(find_metric(run.result, name)));
    }
  }
  for (const RegionRow& row : region_rows(comparison)) {
    add_row(comparison.runs[row.run], row.region, row.totals, row.speedup);
  }
  return to_csv(table);
}

}  // namespace srsim::cli
