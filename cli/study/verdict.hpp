#pragma once

#include <string>
#include <vector>

#include "srsim/cli/study/comparison.hpp"

// The comparison in words. Every speed-up, and every word that says who wins, is measured.

namespace srsim::cli::study {

/// Three sentences: what the accelerator gains, where it loses, and why.
std::string verdict(const Comparison& comparison);
/// What the words and labels of `summary_table` mean.
std::string summary_terms();
/// A paragraph for each of the three baselines.
std::vector<std::string> baseline_answers(const Comparison& comparison);
std::vector<std::string> findings(const Comparison& comparison);
std::vector<std::string> method_notes();

/// For a terminal.
std::string bullet_text(const std::vector<std::string>& paragraphs);
/// The verdict, the summary table and the baselines.
std::string summary_text(const Comparison& comparison);

}  // namespace srsim::cli::study
