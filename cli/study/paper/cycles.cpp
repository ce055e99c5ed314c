#include <fmt/core.h>

#include "srsim/cli/study/paper/sections.hpp"
#include "srsim/cli/study/verdict.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli::study {
namespace {

struct SpeedUps {
  const char* name;
  const CostList& list;
  Way rival;
};

BarChart speed_up_chart(std::string title, const std::vector<SpeedUps>& bars) {
  BarChart chart{.title = std::move(title),
                 .value_title = "software's cycles over the accelerator's",
                 .guides = {{1, "break-even"}},
                 .decimals = 2};
  for (const Costs& costs : bars.front().list) {
    chart.categories.push_back(costs.subject());
  }
  for (const SpeedUps& series : bars) {
    chart.series.push_back({series.name, speed_ups(series.list, series.rival)});
  }
  return chart;
}

/// Two typical operations, and then the compiled workloads.
CostList latency_subjects(Lab& lab, unsigned latency) {
  const CostList operations = measure_operations(lab, Loop::kFenced, {latency});
  CostList list = measure_workloads(lab, {latency});
  list.insert(list.begin(), {named(operations, "s32_to_s16"), named(operations, "mul_s1615")});
  return list;
}

void write_latency(Lab& lab, const Plan& plan, Report& report) {
  Table table{{{""}}};
  for (const Costs& costs : latency_subjects(lab, 1)) {
    table.rows.push_back({costs.label});
  }
  for (const unsigned latency : plan.latencies) {
    table.columns.push_back({std::to_string(latency), Align::kRight, "latency, cycles"});
    const CostList subjects = latency_subjects(lab, latency);
    for (std::size_t i = 0; i < subjects.size(); ++i) {
      table.rows[i].push_back(format_speedup(speed_up(subjects[i], &Costs::mwc)));
    }
  }
  report.subsection("A slower unit");
  report.paragraph(
      "The paper's unit rounds in one cycle. Each further cycle stalls a read that comes early. "
      "The code is the same at every latency: it is not rescheduled to hide the wait.");
  report.table(table, "Speed-up over the best software, compiled, against the unit's latency.");
  report.commands({"srsim run ops --set rounder.latency=4 -- loop=fenced"});
}

void add_optimisation_rows(Table& table, const CostList& for_speed, const CostList& for_size) {
  for (const Costs& fast : for_speed) {
    std::vector<std::string>& row = table.rows.emplace_back(1, fast.label);
    add_speed_up_cells(row, fast);
    add_speed_up_cells(row, named(for_size, fast.name));
  }
}

void write_optimisation(Lab& lab, const Comparison& comparison, Report& report) {
  constexpr Conditions kForSize{.for_size = true};
  Table table{{{""}}};
  add_speed_up_columns(table, "best", "-O2");
  add_speed_up_columns(table, "best", "-Os");
  add_optimisation_rows(table, separate_operations(comparison.plain_loops),
                        measure_operations(lab, Loop::kPlain, kForSize));
  table.rows.emplace_back();
  add_optimisation_rows(table, comparison.workloads, measure_workloads(lab, kForSize));

  report.subsection("-Os against -O2");
  report.paragraph(
      "The same sources, compiled for size. The driver and the software rounding are inlined at "
      "both levels. Only -O2 aligns loops.");
  report.table(table,
               "Cycles of stochastic rounding at -O2 and -Os, for one turn of a plain loop with "
               "nothing subtracted.");
  report.commands({"srsim run Os/ops"});
}

void write_flash(Lab& lab, const Comparison& comparison, Report& report) {
  static constexpr Chip kChips[] = {{"STM32F407", "stm32f4", "flash_if.ACR.reset=0x705"},
                                    {"CC2652", "cc2652", "vims.CTL.reset=1"}};
  Table table{{{""}, {"speed-up", Align::kRight, "from RAM"}}};
  CostList from_ram = comparison.workloads;
  for (Costs costs : comparison.scheduled) {
    costs.label = costs.subject() + ", by hand";
    from_ram.push_back(costs);
  }
  for (const Costs& costs : from_ram) {
    table.rows.push_back({costs.label, format_speedup(speed_up(costs, &Costs::mwc))});
  }
  std::string finding =
      fmt::format("From RAM, the speed-up over the best software is {} compiled and {} by hand.",
                  speed_up_range(comparison.workloads, &Costs::mwc),
                  speed_up_range(comparison.scheduled, &Costs::mwc));
  std::vector<std::string> commands;
  for (const Chip& chip : kChips) {
    CostList list = measure_workloads(lab, {.chip = &chip});
    const CostList scheduled = measure_scheduled(lab, {.chip = &chip});
    finding +=
        fmt::format(" From the {}'s cached flash it is {} and {}.", chip.title,
                    speed_up_range(list, &Costs::mwc), speed_up_range(scheduled, &Costs::mwc));
    list.insert(list.end(), scheduled.begin(), scheduled.end());
    add_speed_up_columns(table, "best", chip.title);
    for (std::size_t i = 0; i < list.size(); ++i) {
      add_speed_up_cells(table.rows[i], list[i]);
    }
    commands.push_back(
        Trial{.workload = "flash/dot", .arguments = "length=16384 impl=accel", .chip = &chip}
            .command());
  }
  report.finding(finding);
  report.subsection("From cached flash");
  report.paragraph(
      "The same sources, with their code in flash and their data in SRAM. The STM32F407 has 5 wait "
      "states, behind a prefetch buffer and caches of 1 KiB for code and 128 bytes for data. The "
      "CC2652 has 2, behind one cache of 8 KiB that takes a cycle after each jump. The loops were "
      "not scheduled again for either.");
  report.table(table, "Cycles of stochastic rounding when the code runs from cached flash.");
  report.commands(commands);
}

}  // namespace

BarChart verdict_chart(const Comparison& comparison) {
  return speed_up_chart("The accelerator's speed-up over the best software",
                        {{"compiled", comparison.workloads, &Costs::mwc},
                         {"both sides scheduled by hand", comparison.scheduled, &Costs::mwc}});
}

void write_cycles(Lab& lab, const Plan& plan, const Comparison& comparison, Report& report) {
  report.section("Cycles in full");
  for (const std::string& text : findings(comparison)) {
    report.finding(text);
  }
  const CostList operations = separate_operations(comparison.operations);
  report.figure(speed_up_chart("Speed-up of each operation, over the three baselines",
                               {{"best software", operations, &Costs::mwc},
                                {"software with PRNG_OUT", operations, &Costs::hybrid},
                                {"the twin", operations, &Costs::soft}}),
                summary_terms());
  report.subsection("Method");
  report.bullets(method_notes());
  std::vector<std::string> commands = workload_commands();
  commands.insert(commands.begin(), {"srsim demo --full", "srsim run ops -- loop=fenced"});
  report.commands(commands);
  for (const CaptionedTable& entry : full_tables(comparison)) {
    report.subsection(entry.title);
    report.table(entry.table, entry.caption);
  }
  write_latency(lab, plan, report);
  write_optimisation(lab, comparison, report);
  write_flash(lab, comparison, report);
}

}  // namespace srsim::cli::study
