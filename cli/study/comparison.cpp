#include "srsim/cli/study/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli::study {
namespace {

constexpr Conditions kLatency2{.latency = 2};

struct TableWay {
  const char* title;
  Way way;
};

constexpr TableWay kUnit{"unit", &Costs::accel};
constexpr TableWay kBest{"best", &Costs::mwc};
constexpr TableWay kPrngOut{"PRNG_OUT", &Costs::hybrid};
constexpr TableWay kTwin{"twin", &Costs::soft};

/// Each list is a group of rows. `cells` gives what follows a row's label.
template <class Cells>
void add_rows(Table& table, const std::vector<CostList>& lists, Cells cells) {
  for (std::size_t group = 0; group < lists.size(); ++group) {
    if (group != 0) {
      table.rows.emplace_back();
    }
    for (const Costs& costs : lists[group]) {
      if (costs.kind != Kind::kAlias) {
        cells(table.rows.emplace_back(1, costs.label), costs, group);
      }
    }
  }
}

/// `ways` starts with the unit. `slower`, if not empty, holds the same lists at latency 2.
Table cycle_table(const std::vector<TableWay>& ways, const std::vector<CostList>& lists,
                  const std::vector<CostList>& slower = {}) {
  Table table{{{""}}};
  for (const TableWay& way : ways) {
    table.columns.push_back({way.title, Align::kRight, "cycles"});
  }
  for (std::size_t i = 1; i < ways.size(); ++i) {
    table.columns.push_back({ways[i].title, Align::kRight, "speed-up over"});
  }
  if (!slower.empty()) {
    table.columns.push_back({ways[1].title, Align::kRight, "latency 2"});
  }
  add_rows(table, lists, [&](std::vector<std::string>& row, const Costs& costs, std::size_t group) {
    for (const TableWay& way : ways) {
      row.push_back(format_cost((costs.*way.way).cycles));
    }
    for (std::size_t i = 1; i < ways.size(); ++i) {
      row.push_back(format_speedup(speed_up(costs, ways[i].way)));
    }
    if (!slower.empty()) {
      row.push_back(format_speedup(speed_up(named(slower[group], costs.name), ways[1].way)));
    }
  });
  return table;
}

Table instruction_table(const Comparison& comparison) {
  constexpr const char* kSr = "stochastic";
  constexpr const char* kRn = "to nearest";
  constexpr std::pair<TableWay, const char*> kWays[] = {{kUnit, kSr},
                                                        {kBest, kSr},
                                                        {kPrngOut, kSr},
                                                        {kTwin, kSr},
                                                        {{"unit", &Costs::nearest_accel}, kRn},
                                                        {{"software", &Costs::nearest_soft}, kRn}};
  Table table{{{""}}};
  for (const auto& [way, mode] : kWays) {
    table.columns.push_back({way.title, Align::kRight, mode});
  }
  add_rows(table, {comparison.operations, comparison.workloads},
           [&](std::vector<std::string>& row, const Costs& costs, std::size_t /*group*/) {
             for (const auto& [way, mode] : kWays) {
               row.push_back(format_cost((costs.*way.way).instructions));
             }
           });
  return table;
}

Table alternatives_table(const Comparison& comparison) {
  Table table{{{"alternative"},
               {"its own", Align::kRight, "cycles"},
               {"unit", Align::kRight, "cycles"},
               {"speed-up", Align::kRight}}};
  for (const Alternative& other : comparison.alternatives) {
    table.rows.push_back({other.label, format_cost(other.cost.cycles),
                          format_cost(other.accel.cycles),
                          format_speedup(other.cost.cycles / other.accel.cycles)});
  }
  return table;
}

}  // namespace

Comparison::Comparison(Lab& lab)
    : operations(measure_operations(lab, Loop::kFenced)),
      operations_at_latency2(measure_operations(lab, Loop::kFenced, kLatency2)),
      plain_loops(measure_operations(lab, Loop::kPlain)),
      workloads(measure_workloads(lab)),
      workloads_at_latency2(measure_workloads(lab, kLatency2)),
      scheduled(measure_scheduled(lab)),
      scheduled_at_latency2(measure_scheduled(lab, kLatency2)),
      alternatives(measure_alternatives(lab)),
      algorithms(measure_algorithms(lab)),
      compared_with_twin(check_twin(lab)) {}

void add_speed_up_columns(Table& table, const char* software, const char* group) {
  for (const char* title : {"unit", software, "speed-up"}) {
    table.columns.push_back({title, Align::kRight, group});
  }
}

void add_speed_up_cells(std::vector<std::string>& row, const Costs& costs) {
  row.insert(row.end(), {format_cost(costs.accel.cycles), format_cost(costs.mwc.cycles),
                         format_speedup(speed_up(costs, &Costs::mwc))});
}

Table summary_table(const Comparison& comparison) {
  Table table{{{"cycles for"}}};
  add_speed_up_columns(table, "software", "compiled");
  add_speed_up_columns(table, "software", "scheduled by hand");
  CostList operations;
  for (const char* name :
       {"s64_to_s32", "s32_to_s16", "f32_to_bf16", "mul_s1615", "mul_s1615_u032"}) {
    operations.push_back(named(comparison.operations, name));
  }
  add_rows(table, {operations, comparison.workloads},
           [&](std::vector<std::string>& row, const Costs& costs, std::size_t /*group*/) {
             add_speed_up_cells(row, costs);
             if (costs.kind == Kind::kWorkload) {
               add_speed_up_cells(row, named(comparison.scheduled, costs.name));
             }
           });
  return table;
}

std::vector<CaptionedTable> full_tables(const Comparison& comparison) {
  const std::vector compiled{comparison.operations, comparison.workloads};
  const std::vector slower{comparison.operations_at_latency2, comparison.workloads_at_latency2};
  return {{"Compiled",
           "Stochastic rounding, compiled. The last column is the speed-up of a unit that takes "
           "one cycle more.",
           cycle_table({kUnit, kBest, kPrngOut, kTwin}, compiled, slower)},
          {"Scheduled by hand", "Stochastic rounding, with every side scheduled by hand.",
           cycle_table({kUnit, kBest, kPrngOut}, {comparison.scheduled},
                       {comparison.scheduled_at_latency2})},
          {"Rounding to nearest", "Rounding to nearest, compiled.",
           cycle_table({{"unit", &Costs::nearest_accel}, {"software", &Costs::nearest_soft}},
                       compiled, slower)},
          {"In a plain loop",
           "Stochastic rounding in a plain loop, out[i] = f(a[i], b[i]), with nothing subtracted.",
           cycle_table({kUnit, kBest, kPrngOut, kTwin, {"LCG", &Costs::lcg}},
                       {comparison.plain_loops})},
          {"Instructions", "Instructions, compiled.", instruction_table(comparison)},
          {"Against other arithmetic",
           "Other ways to do a workload's job, against stochastic rounding on the accelerator.",
           alternatives_table(comparison)}};
}

double speed_up(const Costs& costs, Way rival) {
  const Cost& unit = rival == &Costs::nearest_soft ? costs.nearest_accel : costs.accel;
  return (costs.*rival).cycles / unit.cycles;
}

std::vector<double> speed_ups(const CostList& list, Way rival) {
  std::vector<double> ratios;
  for (const Costs& costs : list) {
    ratios.push_back(speed_up(costs, rival));
  }
  return ratios;
}

std::string speed_up_range(const CostList& list, Way rival) {
  const auto [least, most] = std::ranges::minmax(speed_ups(list, rival));
  return format_speedup(least) + " to " + format_speedup(most);
}

std::string format_cost(double cost) { return fmt::format("{:g}", cost); }

}  // namespace srsim::cli::study
