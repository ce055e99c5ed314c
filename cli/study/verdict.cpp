#include "srsim/cli/study/verdict.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"

namespace srsim::cli::study {
namespace {

/// Within this share, a few more instructions in a turn of the loop could change the winner.
constexpr double kNoticeable = 0.05;

std::string score(const CostList& list, Way rival) {
  const std::vector<double> ratios = speed_ups(list, rival);
  return fmt::format("wins {}, ties {} and loses {}",
                     std::ranges::count_if(ratios, [](double ratio) { return ratio > 1; }),
                     std::ranges::count(ratios, 1.0),
                     std::ranges::count_if(ratios, [](double ratio) { return ratio < 1; }));
}

/// "a, b and c"
std::string listed(std::vector<std::string> items) {
  if (items.size() < 2) {
    return items.empty() ? "none" : items.front();
  }
  const std::string last = items.back();
  items.pop_back();
  return join(items, ", ") + " and " + last;
}

std::string ranges_against(const Comparison& comparison, Way rival) {
  return fmt::format(
      "{} for one operation, {} for compiled workloads{}",
      speed_up_range(separate_operations(comparison.operations), rival),
      speed_up_range(comparison.workloads, rival),
      rival == &Costs::soft ? "" : ", " + speed_up_range(comparison.scheduled, rival) + " by hand");
}

}  // namespace

std::string verdict(const Comparison& comparison) {
  CostList roundings = separate_operations(comparison.operations);
  CostList products = roundings;
  std::erase_if(roundings, [](const Costs& costs) { return costs.kind != Kind::kRounding; });
  std::erase_if(products, [](const Costs& costs) { return costs.kind != Kind::kProduct; });
  std::vector<std::string> wins;
  std::vector<std::string> losses;
  for (const Costs& costs : comparison.scheduled) {
    const double ratio = speed_up(costs, &Costs::mwc);
    if (std::abs(ratio - 1) > kNoticeable) {
      (ratio > 1 ? wins : losses).push_back("the " + costs.subject());
    }
  }
  return fmt::format(
      "Against the best software, the accelerator's speed-up is {} for one stochastic rounding, {} "
      "for a rounded multiplication, and {} for a compiled workload. With both sides scheduled by "
      "hand ({}), it wins {}; it loses {}; and the rest are within {:.0f}%. The bus limits it: "
      "a rounding takes {} or {} cycles of stores and loads, while software makes a "
      "good random word in two instructions and often adds it inside a multiplication.",
      speed_up_range(roundings, &Costs::mwc), speed_up_range(products, &Costs::mwc),
      speed_up_range(comparison.workloads, &Costs::mwc),
      speed_up_range(comparison.scheduled, &Costs::mwc), listed(wins), listed(losses),
      100 * kNoticeable, format_cost(named(roundings, "s32_to_s32").accel.cycles),
      format_cost(named(roundings, "s64_to_s32").accel.cycles));
}

std::string summary_terms() {
  return "The unit is the accelerator. A speed-up is software's cycles over the unit's, so below 1 "
         "is a loss. Compiled is C++ at -O2, and by hand is unrolled assembly. -> rounds to a "
         "narrower format, and x multiplies and rounds. s32 is a signed word; s16.15 and u0.32 are "
         "signed and unsigned fixed point with 15 and 32 fraction bits; binary32 and bfloat16 are "
         "floating point of 32 and 16 bits.";
}

std::vector<std::string> baseline_answers(const Comparison& comparison) {
  return {
      "Best software, with the generator MWC64X: is the unit worth adding to a plain Cortex-M4F? " +
          ranges_against(comparison, &Costs::mwc) + ".",
      "Software with PRNG_OUT, the register that gives the unit's random words: is it worth adding "
      "to SpiNNaker2, which by the paper has that generator in hardware already? " +
          ranges_against(comparison, &Costs::hybrid) + ".",
      "The twin, with the unit's generator in software: what does the same result cost, bit for "
      "bit? " +
          ranges_against(comparison, &Costs::soft) + ".",
  };
}

std::vector<std::string> findings(const Comparison& comparison) {
  const CostList operations = separate_operations(comparison.operations);
  const Costs& high = named(operations, "mul_high");
  const Costs& neuron = named(comparison.workloads, "izhikevich");
  const double soft_float = comparison.alternatives.front().cost.cycles;
  return {
      fmt::format("Of the {} operations, the accelerator {} against the best software. Against "
                  "software with PRNG_OUT it {}.",
                  operations.size(), score(operations, &Costs::mwc),
                  score(operations, &Costs::hybrid)),
      fmt::format("Against a weak generator of one instruction, an LCG, it {}. The paper remarks "
                  "that an LCG did no harm in its author's earlier experiments.",
                  score(operations, &Costs::lcg)),
      fmt::format("Rounding to nearest, it {}. The processor's SMMULR rounds a "
                  "product's high word in {} cycle, where the accelerator takes {}.",
                  score(operations, &Costs::nearest_soft), format_cost(high.nearest_soft.cycles),
                  format_cost(high.nearest_accel.cycles)),
      fmt::format(
          "The paper's 3 and 4 cycles exempt the unit from the stall of a load just after "
          "a store. That favours the accelerator by one cycle. Latency 2 charges it, and "
          "gives {} for one operation, {} for compiled workloads and {} by hand.",
          speed_up_range(separate_operations(comparison.operations_at_latency2), &Costs::mwc),
          speed_up_range(comparison.workloads_at_latency2, &Costs::mwc),
          speed_up_range(comparison.scheduled_at_latency2, &Costs::mwc)),
      std::string("Roundings back to back cost the unit 2 cycles each, not 3, and 3 for 64 bits, "
                  "not 4: the next argument's store overlaps the last result's load, as the core's "
                  "accesses to memory do, and leaves one cycle for each transfer. The loops "
                  "scheduled by hand use that."),
      fmt::format("Over software binary32, the compiled neuron in fixed point gains {} on the "
                  "accelerator, {} in the best software and {} with the twin. The paper cites 2.6x "
                  "to 4.2x, for software on SpiNNaker's ARM968.",
                  format_speedup(soft_float / neuron.accel.cycles),
                  format_speedup(soft_float / neuron.mwc.cycles),
                  format_speedup(soft_float / neuron.soft.cycles)),
      fmt::format("With the unit's generator, the paper's Algorithms 1, 2 and 3 (s64 -> s32) take "
                  "{}, {} and {} cycles.",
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
      "All software saturates as the unit does. It is inlined, with its generator in registers, "
      "constant shifts and DSP instructions. No input saturates, which is software's best case. "
      "Memory has no wait states.",
      "Loop overhead is subtracted for operations: each runs in a loop between idle instructions, "
      "which keep it from overlapping the loop's loads and stores, and the same loop without it is "
      "taken off. For workloads nothing is subtracted.",
      "CONFIG is written once, before the loop, for the roundings (->) and for 'preset'. The other "
      "multiplications write it on every call, and that cycle is counted. 'safe' also masks "
      "interrupts and restores CONFIG. Neither of those two forms counts as an operation of its "
      "own. Workloads count every write that their loop makes.",
      "By hand, both sides are unrolled alike. Software splits a random word among the roundings "
      "that it has bits for, and repeats a block with the compiled loop if it may have saturated.",
  };
}

std::string bullet_text(const std::vector<std::string>& paragraphs) {
  std::string text;
  for (const std::string& paragraph : paragraphs) {
    text += paragraph_text(paragraph, "-", 2);
  }
  return text;
}

std::string summary_text(const Comparison& comparison) {
  return join(
      {paragraph_text(verdict(comparison)), to_text(summary_table(comparison)),
       paragraph_text(summary_terms()),
       "The unit's speed-up over three baselines\n" + bullet_text(baseline_answers(comparison))},
      "\n");
}

}  // namespace srsim::cli::study
