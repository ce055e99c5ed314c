#include <fmt/core.h>

#include "srsim/cli/batch/runner.hpp"
#include "srsim/cli/commands.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/study/paper/sections.hpp"
#include "srsim/cli/study/verdict.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/isa/version.hpp"

namespace srsim::cli {
namespace study {
namespace {

Report run_study(Lab& lab, const Plan& plan, const Comparison& comparison) {
  Report report;
  lab.set_topic("2/6 harmonic sum");
  write_harmonic(lab, plan, report);
  lab.set_topic("3/6 adder width");
  write_adder(lab, plan, report);
  lab.set_topic("4/6 neuron");
  write_neuron(lab, plan, report);
  lab.set_topic("5/6 dot product, training and filter");
  write_dot(lab, plan, report);
  write_training(lab, plan, report);
  write_filter(lab, plan, report);
  lab.set_topic("6/6 latency, -Os and flash");
  write_cycles(lab, plan, comparison, report);
  return report;
}

std::string study_page(const Lab& lab, const Comparison& comparison, const Report& report,
                       const std::string& cuts) {
  Page page("Stochastic rounding on a Cortex-M4F, with and without an accelerator");
  page.paragraph(verdict(comparison));
  page.figure(
      verdict_chart(comparison),
      "Below 1 the accelerator loses. Compiled is C++ at -O2, and by hand is unrolled "
      "assembly. The last two workloads only narrow an array, to 16-bit integers or floats.");
  page.paragraph(
      "The accelerator's speed-up depends on the question, so there are three baselines:");
  page.bullets(baseline_answers(comparison));
  page.paragraph(fmt::format(
      "The accelerator, or unit, is SpiNNaker2's, from M. Mikaitis, \"Stochastic Rounding: "
      "Algorithms and Hardware Accelerator\" (arXiv:2001.01501). Its operations and latency are "
      "the paper's; its addresses and its exact random stream are not public, and are our choice. "
      "Our figures come from srsim {}: {} runs, of {} instructions in all. Cycles are those of a "
      "model of the Cortex-M4F, not of a chip.",
      version(), format_count(lab.runs()), format_count(lab.instructions())));
  page.paragraph(
      "SR is stochastic rounding, RN is to nearest, and RD is down. s16.15 is signed fixed point "
      "with 15 fraction bits, and u0.32 is unsigned with 32. CONFIG is the unit's register that "
      "says how many bits to round off. An LCG is a linear congruential generator.");
  if (!cuts.empty()) {
    page.notice(cuts);
  }
  report.write(page);
  return page.html();
}

class PaperCommand : public Command {
 public:
  Usage usage() override {
    return {
        "paper",
        "Reproduce the paper, and measure what it left open",
        {text_option("--html", "FILE", "write the study as one page, with plots", html_),
         text_option("--svg", "FILE", "write the plot of the harmonic sum", svg_),
         text_option("--bias-svg", "FILE", "write the plot of a narrow adder's bias", bias_svg_),
         flag("--quick", "take seconds, not minutes, and say what was cut", quick_),
         jobs_option(jobs_)},
        "The verdict, findings and tables go to standard output. They do not depend on --jobs.\n"
        "If a run fails, or the unit and its software twin disagree, the status is 1.\n\n"
        "Example:\n  srsim paper --quick --html study.html"};
  }

  int run(const Context& context) override {
    FileSet files;
    Lab lab(files, context.interrupt, jobs_);
    const auto html = files.create(html_);
    const auto svg = files.create(svg_);
    const auto bias_svg = files.create(bias_svg_);
    const Plan plan = quick_ ? quick_plan() : full_plan();
    const std::string cuts = quick_ ? describe_cuts(plan) : "";
    return with_checks([&] {
      lab.set_topic("1/6 cycles");
      const Comparison comparison(lab);
      const Report report = run_study(lab, plan, comparison);
      if (html) {
        html->commit(study_page(lab, comparison, report, cuts));
      }
      if (svg) {
        svg->commit(to_svg(harmonic_plot(lab, plan)));
      }
      if (bias_svg) {
        bias_svg->commit(to_svg(bias_plot(lab, plan)));
      }
      if (!files.uses_standard_output()) {
        print(summary_text(comparison) + "\n" + report.text() +
              (quick_ ? "\n" + paragraph_text(cuts) : ""));
      }
    });
  }

 private:
  std::string html_;
  std::string svg_;
  std::string bias_svg_;
  bool quick_ = false;
  unsigned jobs_ = 0;
};

}  // namespace
}  // namespace study

std::unique_ptr<Command> make_paper_command() { return std::make_unique<study::PaperCommand>(); }

}  // namespace srsim::cli
