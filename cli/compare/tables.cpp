#include "srsim/cli/compare/tables.hpp"

#include <algorithm>

#include "srsim/cli/batch/speedup_base.hpp"
#include "srsim/cli/compare/notes.hpp"
#include "srsim/cli/run/summary.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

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
         format_speedup(comparison.speedup(i))});
  }
  return {several ? "Whole runs. Speed-up is in cycles, over " +
                        (comparison.base_runs.empty() ? "the first" : comparison.base_setting) + "."
                  : "The whole run.",
          table};
}

std::string regions_caption(const Comparison& comparison) {
  const std::string named = reference_region(comparison);
  const std::string& setting = comparison.base_setting;
  const std::string base =
      !setting.empty()
          ? (named.empty() ? "the same region with " : "") + describe_base(named, setting)
      : named.empty() ? "the same region of the first program"
                      : "'" + named + (comparison.runs.size() > 1 ? "' of the same run" : "'");
  return "Regions. Speed-up is in cycles, over " + base + "." +
         (has_interrupted_region(comparison) ? " " + std::string(kElapsedCaption) : "");
}

CaptionedTable regions_table(const Comparison& comparison, const std::vector<RegionRow>& rows) {
  const bool interrupted = has_interrupted_region(comparison);
  const bool calls_differ = std::ranges::any_of(rows, [](const RegionRow& row) {
    return format_speedup(row.speedup) != format_speedup(row.speedup_per_call);
  });
  Table table;
  table.rows.resize(rows.size());
  const auto add_column = [&](Column column, const auto& cell) {
    table.columns.push_back(std::move(column));
    for (std::size_t i = 0; i < rows.size(); ++i) {
      table.rows[i].push_back(cell(rows[i]));
    }
  };
  const auto add_count = [&](const char* title, auto member) {
    add_column({title, Align::kRight}, [&](const RegionRow& row) {
      const std::optional<std::uint64_t> count = row.totals.*member;
      return count ? format_count(*count) : "-";
    });
  };
  using Speedup = std::optional<double> RegionRow::*;
  const auto add_speedups = [&](const char* title, Speedup in_all, Speedup per_call) {
    add_column(calls_differ ? Column{"in all", Align::kRight, title} : Column{title, Align::kRight},
               [&](const RegionRow& row) { return format_speedup(row.*in_all); });
    if (calls_differ) {
      add_column({"a call", Align::kRight, title},
                 [&](const RegionRow& row) { return format_speedup(row.*per_call); });
    }
  };
  add_column({"region"}, [](const RegionRow& row) { return row.region; });
  if (comparison.runs.size() > 1) {
    add_column({"program"}, [&](const RegionRow& row) { return comparison.runs[row.run].label; });
  }
  add_count("calls", &RegionTotals::calls);
  add_count("instructions", &RegionTotals::instructions);
  add_count("cycles", &RegionTotals::cycles);
  if (interrupted) {
    add_count("elapsed", &RegionTotals::elapsed_cycles);
  }
  add_column({"cycles a call", Align::kRight}, [](const RegionRow& row) {
    return row.totals.calls > 0 ? format_real(row.totals.mean_cycles, 5) : "-";
  });
  add_speedups(interrupted ? "own speed-up" : "speed-up", &RegionRow::speedup,
               &RegionRow::speedup_per_call);
  if (interrupted) {
    add_speedups("elapsed speed-up", &RegionRow::elapsed_speedup,
                 &RegionRow::elapsed_speedup_per_call);
  }
  return {regions_caption(comparison), table};
}

CaptionedTable memories_table(const Comparison& comparison) {
  Table table = memory_table({});
  table.columns.insert(table.columns.begin(), {"program"});
  for (const RunRecord& run : comparison.runs) {
    for (std::vector<std::string>& row : memory_table(run.result).rows) {
      row.insert(row.begin(), run.label);
      table.rows.push_back(std::move(row));
    }
  }
  return {"Memories that can wait, over whole runs.", table};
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
      const auto value = find_exact_metric(comparison.runs[by_program ? row : column].result,
                                           names[by_program ? column : row]);
      table.rows.back().push_back(value ? format_figure(*value, 12) : "-");
    }
  }
  return {"Metrics that the guest printed.", table};
}

std::string exact_or_empty(std::optional<long double> value) {
  return value ? format_exact_figure(*value) : "";
}

}  // namespace

std::vector<CaptionedTable> comparison_tables(const Comparison& comparison) {
  std::vector<CaptionedTable> tables;
  if (const auto rows = region_rows(comparison); !rows.empty()) {
    tables.push_back(regions_table(comparison, rows));
  }
  tables.push_back(totals_table(comparison));
  if (CaptionedTable memories = memories_table(comparison); !memories.table.rows.empty()) {
    tables.push_back(std::move(memories));
  }
  if (const auto names = metric_names(comparison); !names.empty()) {
    tables.push_back(metrics_table(comparison, names));
  }
  return tables;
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
  const std::size_t first_elapsed = table.columns.size();
  if (has_interrupted_region(comparison)) {
    table.columns.insert(table.columns.end(), {{"elapsed_cycles"}, {"elapsed_speedup"}});
  }
  const auto add_elapsed = [&](std::optional<std::uint64_t> cycles, std::optional<double> speedup) {
    std::vector<std::string>& row = table.rows.back();
    row.resize(first_elapsed);
    row.insert(row.end(), {cycles ? std::to_string(*cycles) : "", exact_or_empty(speedup)});
  };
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
      table.rows.back().push_back(exact_or_empty(find_exact_metric(run.result, name)));
    }
    add_elapsed(run.result.cycles, comparison.speedup(i));
  }
  for (const RegionRow& row : region_rows(comparison)) {
    add_row(comparison.runs[row.run], row.region, row.totals, row.speedup);
    add_elapsed(row.totals.elapsed_cycles, row.elapsed_speedup);
  }
  return to_csv(table);
}

}  // namespace srsim::cli
