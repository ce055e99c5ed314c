#include "srsim/cli/study/comparison.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"

namespace srsim::cli::study {
namespace {

constexpr Conditions kLatency2{.latency = 2};

struct TableWay {
  const char* title;
  Way way;
};

/// `ways` ends with the accelerator, and starts with the software that latency 2 is set against.
Table cost_table(const Comparison& comparison, const std::vector<TableWay>& ways) {
  Table table{{{"operation"}}};
  for (const TableWay& way : ways) {
    table.columns.push_back({"instr", Align::kRight, way.title});
    table.columns.push_back({"cycles", Align::kRight, way.title});
  }
  table.columns.push_back({"software", Align::kRight, "speed-up over"});
  if (ways.size() > 2) {
    table.columns.push_back({"PRNG_OUT", Align::kRight, "speed-up over"});
  }
  table.columns.push_back({"software", Align::kRight, "latency 2"});

  const auto add_rows = [&](const CostList& list, const CostList& at_latency2) {
    for (const Costs& costs : list) {
      std::vector<std::string>& row = table.rows.emplace_back(1, costs.label);
      for (const TableWay& way : ways) {
        row.push_back(format_cost((costs.*way.way).instructions));
        row.push_back(format_cost((costs.*way.way).cycles));
      }
      for (std::size_t i = 0; i + 1 < ways.size(); ++i) {
        row.push_back(format_ratio(speed_up(costs, ways[i].way)));
      }
      row.push_back(format_ratio(speed_up(named(at_latency2, costs.name), ways[0].way)));
    }
  };
  add_rows(comparison.operations, comparison.operations_at_latency2);
  table.rows.emplace_back();
  add_rows(comparison.workloads, comparison.workloads_at_latency2);
  return table;
}

std::vector<double> speed_ups(const CostList& list, Way rival) {
  std::vector<double> ratios;
  for (const Costs& costs : list) {
    ratios.push_back(speed_up(costs, rival));
  }
  return ratios;
}

std::string score(const CostList& list, Way rival) {
  const std::vector<double> ratios = speed_ups(list, rival);
  return fmt::format("wins {}, ties {} and loses {}",
                     std::ranges::count_if(ratios, [](double ratio) { return ratio > 1; }),
                     std::ranges::count(ratios, 1.0),
                     std::ranges::count_if(ratios, [](double ratio) { return ratio < 1; }));
}

}  // namespace

Comparison::Comparison(Lab& lab)
    : operations(measure_operations(lab, Loop::kFenced)),
      operations_at_latency2(measure_operations(lab, Loop::kFenced, kLatency2)),
      plain_loops(measure_operations(lab, Loop::kPlain)),
      workloads(measure_workloads(lab)),
      workloads_at_latency2(measure_workloads(lab, kLatency2)),
      alternatives(measure_alternatives(lab)),
      algorithms(measure_algorithms(lab)),
      compared_with_twin(check_twin(lab)) {}

Table stochastic_table(const Comparison& comparison) {
  return cost_table(comparison, {{"software", &Costs::soft},
                                 {"with PRNG_OUT", &Costs::hybrid},
                                 {"accelerator", &Costs::accel}});
}

Table nearest_table(const Comparison& comparison) {
  return cost_table(comparison,
                    {{"software", &Costs::nearest_soft}, {"accelerator", &Costs::nearest_accel}});
}

Table alternatives_table(const Comparison& comparison) {
  Table table{{{"alternative"},
               {"its own", Align::kRight, "cycles"},
               {"accelerator", Align::kRight, "cycles"},
               {"speed-up", Align::kRight}}};
  for (const Alternative& other : comparison.alternatives) {
    table.rows.push_back({other.label, format_cost(other.cost.cycles),
                          format_cost(other.accel.cycles),
                          format_ratio(other.cost.cycles / other.accel.cycles)});
  }
  return table;
}

std::vector<std::string> findings(const Comparison& comparison) {
  const CostList& operations = comparison.operations;
  const Costs& high = named(operations, "mul_high");
  return {
      fmt::format("Stochastic rounding on the accelerator is {} as fast as in software for one "
                  "operation, {} in a plain loop with nothing subtracted, and {} in the workloads.",
                  speed_up_range(operations, &Costs::soft),
                  speed_up_range(comparison.plain_loops, &Costs::soft),
                  speed_up_range(comparison.workloads, &Costs::soft)),
      fmt::format("The paper's 3 and 4 cycles exempt the unit from the stall of a load just after "
                  "a store. That favours the accelerator by one "
                  "cycle. Latency 2 charges it, and gives {} and {} for operations and workloads.",
                  speed_up_range(comparison.operations_at_latency2, &Costs::soft),
                  speed_up_range(comparison.workloads_at_latency2, &Costs::soft)),
      fmt::format("Most of the gain is the generator. Of the {} operations, the accelerator {} "
                  "against software that reads PRNG_OUT. Against software with a weaker, "
                  "one-instruction generator (an LCG), it {}.",
                  operations.size(), score(operations, &Costs::hybrid),
                  score(operations, &Costs::lcg)),
      fmt::format("Rounding to nearest, the accelerator {}. The processor's SMMULR rounds a "
                  "product's high word in {} cycle, where the accelerator takes {}.",
                  score(operations, &Costs::nearest_soft), format_cost(high.nearest_soft.cycles),
                  format_cost(high.nearest_accel.cycles)),
      fmt::format("The paper's Algorithms 1, 2 and 3 (s64 -> s32) take {}, {} and {} cycles.",
                  format_cost(comparison.algorithms[0].cycles),
                  format_cost(comparison.algorithms[1].cycles),
                  format_cost(comparison.algorithms[2].cycles)),
      fmt::format("The unit and its software twin agree bit for bit on all {} results compared, "
                  "saturated ones and NaNs among them, and on every workload's output.",
                  format_count(comparison.compared_with_twin)),
  };
}

std::vector<std::string> method_notes() {
  return {
      "Software is the unit's twin: the same generator (JKISS32) and saturation, inlined at -O2 "
      "with its state in registers, constant shifts and DSP instructions. No input saturates, "
      "which is software's best case. Memory has no wait states.",
      "Loop overhead is subtracted for operations: each runs in a loop between idle instructions, "
      "which keep it from overlapping the loop's loads and stores, and the same loop without it is "
      "taken off. For workloads nothing is subtracted.",
      "CONFIG is written once, before the loop, for the roundings (->) and for 'preset'. The other "
      "multiplications write it on every call, and that is counted. 'safe' also masks interrupts "
      "and restores CONFIG. Workloads count every write that their loop makes.",
  };
}

std::string bullet_text(const std::vector<std::string>& paragraphs) {
  std::string text;
  for (const std::string& paragraph : paragraphs) {
    text += "- " + join(wrap(paragraph, kTextWidth - 2), "\n  ") + "\n";
  }
  return text;
}

double speed_up(const Costs& costs, Way rival) {
  const Cost& unit = rival == &Costs::nearest_soft ? costs.nearest_accel : costs.accel;
  return (costs.*rival).cycles / unit.cycles;
}

std::string speed_up_range(const CostList& list, Way rival) {
  const auto [least, most] = std::ranges::minmax(speed_ups(list, rival));
  return format_ratio(least) + " to " + format_ratio(most);
}

std::string format_ratio(double ratio) { return fmt::format("{:.2f}x", ratio); }

std::string format_cost(double cost) { return fmt::format("{:g}", cost); }

}  // namespace srsim::cli::study
