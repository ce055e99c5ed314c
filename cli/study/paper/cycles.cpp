#include <fmt/core.h>

#include "srsim/cli/study/comparison.hpp"
#include "srsim/cli/study/paper/sections.hpp"

namespace srsim::cli::study {
namespace {

BarChart speed_up_chart(std::string title, const CostList& list) {
  BarChart chart{.title = std::move(title),
                 .value_title = "software's cycles over the accelerator's",
                 .series = {{"SR"}, {"SR, software reads PRNG_OUT"}, {"RN"}},
                 .guides = {{1, "break-even"}},
                 .digits = 3};
  for (const Costs& costs : list) {
    chart.categories.push_back(costs.label);
    chart.series[0].values.push_back(speed_up(costs, &Costs::soft));
    chart.series[1].values.push_back(speed_up(costs, &Costs::hybrid));
    chart.series[2].values.push_back(speed_up(costs, &Costs::nearest_soft));
  }
  return chart;
}

Table plain_loop_table(const CostList& loops) {
  constexpr std::pair<const char*, Way> kRivals[] = {
      {"software", &Costs::soft}, {"PRNG_OUT", &Costs::hybrid}, {"LCG", &Costs::lcg}};
  Table table{{{"operation"}}};
  for (const auto& [title, way] : kRivals) {
    table.columns.push_back({title, Align::kRight, "cycles"});
  }
  table.columns.push_back({"accelerator", Align::kRight, "cycles"});
  for (const auto& [title, way] : kRivals) {
    table.columns.push_back({title, Align::kRight, "speed-up over"});
  }
  for (const Costs& costs : loops) {
    std::vector<std::string>& row = table.rows.emplace_back(1, costs.label);
    for (const auto& [title, way] : kRivals) {
      row.push_back(format_cost((costs.*way).cycles));
    }
    row.push_back(format_cost(costs.accel.cycles));
    for (const auto& [title, way] : kRivals) {
      row.push_back(format_ratio(speed_up(costs, way)));
    }
  }
  return table;
}

/// Two typical operations, and then the workloads.
CostList latency_subjects(Lab& lab, unsigned latency) {
  const CostList operations = measure_operations(lab, Loop::kFenced, {latency});
  CostList list = measure_workloads(lab, {latency});
  list.insert(list.begin(), {named(operations, "s32_to_s32"), named(operations, "mul_s1615")});
  return list;
}

void add_optimisation_rows(Table& table, const CostList& for_speed, const CostList& for_size) {
  for (const Costs& fast : for_speed) {
    std::vector<std::string>& row = table.rows.emplace_back(1, fast.label);
    for (const Costs& costs : {fast, named(for_size, fast.name)}) {
      row.push_back(format_cost(costs.soft.cycles));
      row.push_back(format_cost(costs.accel.cycles));
      row.push_back(format_ratio(speed_up(costs, &Costs::soft)));
    }
  }
}

}  // namespace

void write_cycles(Lab& lab, Report& report) {
  const Comparison comparison(lab);
  report.section("Cycles and speed-up");
  report.bullets(method_notes());
  report.figure(speed_up_chart("Speed-up of each workload", comparison.workloads));
  report.figure(speed_up_chart("Speed-up of each operation", comparison.operations));
  report.subsection("Stochastic rounding");
  report.table(stochastic_table(comparison),
               "Stochastic rounding: instructions and cycles for one operation, and for one turn "
               "of each workload's loop. A speed-up below 1 is a loss. The last column is the "
               "speed-up over software of a unit that takes one cycle more.");
  report.subsection("Rounding to nearest");
  report.table(nearest_table(comparison), "Rounding to nearest, in the same terms.");
  report.subsection("In a plain loop");
  report.table(plain_loop_table(comparison.plain_loops),
               "Stochastic rounding in a plain loop, out[i] = f(a[i], b[i]), with nothing "
               "subtracted. LCG is software with a weaker generator of one instruction.");
  report.subsection("Against other arithmetic");
  report.table(
      alternatives_table(comparison),
      "Other ways to do a workload's job, against stochastic rounding on the accelerator.");
  std::vector<std::string> commands = workload_commands();
  commands.insert(commands.begin(), {"srsim demo", "srsim run ops -- loop=fenced"});
  report.commands(commands);
  for (const std::string& text : findings(comparison)) {
    report.finding(text);
  }
}

void write_latency(Lab& lab, const Plan& plan, Report& report) {
  LinePlot plot{.title = "Speed-up of stochastic rounding against the unit's latency",
                .x = {"latency, cycles"},
                .y = {.title = "speed-up over software", .from_zero = true},
                .guides = {{1, "break-even"}}};
  Table table{{{"latency", Align::kRight}}};
  for (const Costs& costs : latency_subjects(lab, 1)) {
    const std::string name = costs.label.substr(0, costs.label.find(','));
    plot.series.push_back({name});
    table.columns.push_back({name, Align::kRight});
  }
  unsigned last_win = 0;
  for (const unsigned latency : plan.latencies) {
    const CostList subjects = latency_subjects(lab, latency);
    std::vector<std::string>& row = table.rows.emplace_back(1, std::to_string(latency));
    bool all_win = true;
    for (std::size_t i = 0; i < subjects.size(); ++i) {
      const double ratio = speed_up(subjects[i], &Costs::soft);
      plot.series[i].points.push_back({static_cast<double>(latency), ratio});
      row.push_back(format_ratio(ratio));
      all_win = all_win && ratio > 1;
    }
    last_win = all_win ? latency : last_win;
  }

  report.section("A slower unit");
  report.paragraph(
      "The paper's unit rounds in one cycle. Each further cycle stalls a read that comes early. "
      "The code is the same at every latency: it is not rescheduled to hide the wait.");
  report.figure(plot);
  report.table(table, "Speed-up of stochastic rounding over software, against the unit's latency.");
  report.commands({"srsim run ops --set rounder.latency=4 -- loop=fenced"});
  report.finding(
      fmt::format("The longest latency tried at which the accelerator still beats software in all "
                  "four workloads and two typical operations is {} cycles.",
                  last_win));
}

void write_optimisation(Lab& lab, Report& report) {
  constexpr Conditions kForSize{.for_size = true};
  Table table{{{"operation"}}};
  for (const char* level : {"-O2", "-Os"}) {
    for (const char* title : {"software", "accelerator", "speed-up"}) {
      table.columns.push_back({title, Align::kRight, level});
    }
  }
  const CostList for_speed = measure_workloads(lab);
  const CostList for_size = measure_workloads(lab, kForSize);
  add_optimisation_rows(table, measure_operations(lab, Loop::kPlain),
                        measure_operations(lab, Loop::kPlain, kForSize));
  table.rows.emplace_back();
  add_optimisation_rows(table, for_speed, for_size);

  BarChart chart{.title = "Speed-up of each workload at -O2 and -Os",
                 .value_title = "software's cycles over the accelerator's",
                 .series = {{"-O2"}, {"-Os"}},
                 .guides = {{1, "break-even"}},
                 .digits = 3};
  for (const Costs& costs : for_speed) {
    chart.categories.push_back(costs.label);
    chart.series[0].values.push_back(speed_up(costs, &Costs::soft));
    chart.series[1].values.push_back(speed_up(named(for_size, costs.name), &Costs::soft));
  }

  report.section("-Os against -O2");
  report.paragraph(
      "The same sources, compiled for size. The driver and the software rounding are inlined at "
      "both levels. Only -O2 aligns loops.");
  report.figure(chart);
  report.table(table,
               "Cycles of stochastic rounding at -O2 and -Os, for one turn of a plain loop with "
               "nothing subtracted.");
  report.commands({"srsim run Os/ops"});
  report.finding(
      fmt::format("At -Os the workloads' speed-up is {}.", speed_up_range(for_size, &Costs::soft)));
}

}  // namespace srsim::cli::study
