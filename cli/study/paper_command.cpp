#include <fmt/core.h>

#include "srsim/cli/batch/runner.hpp"
#include "srsim/cli/commands.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/study/comparison.hpp"
#include "srsim/cli/study/paper/sections.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/isa/version.hpp"

namespace srsim::cli {
namespace study {
namespace {

Report run_study(Lab& lab, const Plan& plan) {
  Report report;
  lab.set_topic("1/6 cycles");
  write_cycles(lab, report);
  write_latency(lab, plan, report);
  write_optimisation(lab, report);
  lab.set_topic("2/6 harmonic sum");
  write_harmonic(lab, plan, report);
  lab.set_topic("3/6 adder width");
  write_adder(lab, plan, report);
  lab.set_topic("4/6 neuron");
  write_neuron(lab, plan, report);
  lab.set_topic("5/6 dot product");
  write_dot(lab, plan, report);
  lab.set_topic("6/6 training");
  write_training(lab, plan, report);
  return report;
}

std::string study_page(const Lab& lab, const Report& report, const std::string& cuts) {
  Page page("Stochastic rounding on a Cortex-M4F, with and without an accelerator");
  page.paragraph(
      "M. Mikaitis, \"Stochastic Rounding: Algorithms and Hardware Accelerator\" "
      "(arXiv:2001.01501), describes SpiNNaker2's rounding unit. This page repeats its experiment, "
      "and measures what it left open: the cycles that the unit saves a program, and the accuracy "
      "that a narrow adder costs.");
  page.paragraph(fmt::format(
      "Our figures come from compiled code on srsim {}: {} runs, of {} instructions in all. Cycles "
      "are those of a model of the Cortex-M4F, not of a chip, and its floating-point timing is the "
      "manual's. The unit's operations and latency are the paper's; its addresses and its exact "
      "random stream are not public, and are our choice.",
      version(), format_count(lab.runs()), format_count(lab.instructions())));
  page.paragraph(
      "SR is stochastic rounding, RN is to nearest, and RD is down. s16.15 is signed fixed point "
      "with 15 fraction bits, and u0.32 is unsigned with 32. PRNG_OUT is the register from which "
      "software can read the unit's random words, and CONFIG the one that says how many bits to "
      "round off.");
  if (!cuts.empty()) {
    page.notice(cuts);
  }
  report.write(page);
  return page.html();
}

class PaperCommand : public Command {
 public:
  Usage usage() override {
    return {"paper",
            "Reproduce the paper, and measure what it left open",
            {text_option("--html", "FILE", "write the study as one page, with plots", html_),
             text_option("--svg", "FILE", "write the plot of the harmonic sum", svg_),
             flag("--quick", "take seconds, not minutes, and say what was cut", quick_),
             jobs_option(jobs_)},
            "The tables and findings go to standard output. They do not depend on --jobs.\n"
            "If a run fails, or the unit and its software twin disagree, the status is 1.\n\n"
            "Example:\n  srsim paper --quick --html study.html"};
  }

  int run(const Context& context) override {
    FileSet files;
    Lab lab(files, context.interrupt, static_cast<unsigned>(jobs_.value_or(0)));
    const auto html = files.create(html_);
    const auto svg = files.create(svg_);
    const Plan plan = quick_ ? quick_plan() : full_plan();
    const std::string cuts = quick_ ? describe_cuts(plan) : "";
    return with_checks([&] {
      const Report report = run_study(lab, plan);
      if (html) {
        html->commit(study_page(lab, report, cuts));
      }
      if (svg) {
        svg->commit(to_svg(harmonic_plot(lab, plan)));
      }
      if (!files.uses_standard_output()) {
        print(report.text() + (quick_ ? "\n" + join(wrap(cuts, kTextWidth), "\n") + "\n" : ""));
      }
    });
  }

 private:
  std::string html_;
  std::string svg_;
  bool quick_ = false;
  std::optional<std::uint64_t> jobs_;
};

}  // namespace
}  // namespace study

std::unique_ptr<Command> make_paper_command() { return std::make_unique<study::PaperCommand>(); }

}  // namespace srsim::cli
