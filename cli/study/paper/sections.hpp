#pragma once

#include <string>

#include "srsim/cli/study/comparison.hpp"
#include "srsim/cli/study/lab.hpp"
#include "srsim/cli/study/paper/plan.hpp"
#include "srsim/cli/study/paper/published.hpp"
#include "srsim/cli/study/paper/report.hpp"

// Each section runs what it needs, and writes what it found.

namespace srsim::cli::study {

void write_harmonic(Lab& lab, const Plan& plan, Report& report);
void write_adder(Lab& lab, const Plan& plan, Report& report);
void write_neuron(Lab& lab, const Plan& plan, Report& report);
void write_dot(Lab& lab, const Plan& plan, Report& report);
void write_training(Lab& lab, const Plan& plan, Report& report);
void write_filter(Lab& lab, const Plan& plan, Report& report);
void write_cycles(Lab& lab, const Plan& plan, const Comparison& comparison, Report& report);

/// Each workload against the best software.
BarChart verdict_chart(const Comparison& comparison);
/// The bias of the harmonic sum with each kind of 8-bit adder, against i.
LinePlot bias_plot(Lab& lab, const Plan& plan);

/// A row of Table I. `mode` is "" for floating point.
Trial harmonic_trial(const std::string& format, const std::string& mode = {},
                     const std::string& impl = {}, unsigned terms = published::kTerms);
/// The sum against i, in the 32-bit formats.
LinePlot harmonic_plot(Lab& lab, const Plan& plan);

}  // namespace srsim::cli::study
