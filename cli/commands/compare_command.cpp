#include <algorithm>

#include "srsim/base/error.hpp"
#include "srsim/base/text.hpp"
#include "srsim/cli/batch/runner.hpp"
#include "srsim/cli/batch/speedup_base.hpp"
#include "srsim/cli/commands.hpp"
#include "srsim/cli/compare/tables.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/report/result_files.hpp"
#include "srsim/cli/run/machine_options.hpp"
#include "srsim/cli/run/summary.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/isa/elf/debug/inlining.hpp"

namespace srsim::cli {
namespace {

constexpr const char* kCompareFooter =
    R"(With one program, its regions are compared with each other. Guests find their standard input
empty, and their output is shown only if they fail.

Exit status: 0; 1 cycles grew by more than --max-regression, or a part of the baseline was not
measured; 125 bad input or usage; or the status of the first run that failed.

Examples:
  srsim compare software.elf accelerated.elf --region filter
  srsim compare harmonic --vary-arg impl=soft,accel -- terms=100000
  srsim compare app.elf --json old.json
  srsim compare app.elf --baseline old.json --max-regression 1%)";

bool is_stored_result(const std::string& operand) { return lower_case(operand).ends_with(".json"); }

bool has_function(const Program& program, const std::string& name) {
  try {
    program.require_code(name);
    return true;
  } catch (const Error&) {
    return false;
  }
}

void add_regions_of(const RunRecord& baseline, Job& job) {
  std::vector<std::string>& regions = job.options.regions;
  for (const std::string& name : baseline.region_symbols) {
    // One that the program has lost is reported by the check, as not measured.
    if (std::ranges::count(regions, name) == 0 && has_function(*job.program, name)) {
      regions.push_back(name);
    }
  }
}

class CompareCommand : public Command {
 public:
  Usage usage() override {
    Usage usage{
        "compare",
        "Set programs, or regions of one program, side by side",
        {list_option("IMAGE", "",
                     "Each is a program as for 'srsim run', or a stored result (.json)", operands_)
             .required(),
         jobs_option(jobs_), speedup_option(speedup_over_)},
        kCompareFooter};
    outputs_.declare(usage, false);
    usage.add_options(
        "A check for CI",
        {text_option("--baseline", "F",
                     "Compare cycles with a result of 'run --json' or 'compare --json'",
                     baseline_path_),
         Option{"--max-regression", "PERCENT",
                "Fail if the cycles of a program, or of one of its regions, grew by more: 1%",
                [this](const std::string& text) {
                  limit_ = parse_percentage("--max-regression", text);
                }}});
    settings_.declare(usage);
    machine_options_.declare(usage);
    return usage;
  }

  int run(const Context& context) override {
    if (limit_ && baseline_path_.empty()) {
      throw Error("--max-regression", "it needs --baseline, the result to compare with");
    }
    const SpeedupBase base(speedup_over_, settings_);
    for (const std::string& operand : operands_) {
      is_stored_result(operand) ? add_stored(operand) : add_program(operand, base, context);
    }
    set_base(base);
    make_labels_unique(comparison_.runs);
    const std::vector<RunRecord> baseline = read_baseline();
    outputs_.create(files_);
    run_jobs(context);
    if (!baseline.empty()) {
      comparison_.baseline = check_baseline(baseline_path_, baseline, comparison_.runs, limit_);
    }
    outputs_.write(comparison_);
    outputs_.write_page("Comparison", [&](Page& page) { add_comparison(page, comparison_); });
    print_result(files_, comparison_text(comparison_));

    for (const RunRecord& run : comparison_.runs) {
      if (!succeeded(run.result)) {
        return failure_status(run.result);
      }
    }
    return !comparison_.baseline || comparison_.baseline->passed() ? 0 : kStatusFailed;
  }

 private:
  /// Two builds of one program differ only in their folders.
  std::string label_of(const std::string& operand) const {
    const auto name = [](const std::string& path) {
      return std::filesystem::path(path).filename();
    };
    const bool is_ambiguous = std::ranges::any_of(operands_, [&](const std::string& other) {
      return other != operand && name(other) == name(operand);
    });
    return is_ambiguous ? operand : name(operand).string();
  }

  void add_stored(const std::string& path) {
    files_.add_input(path);
    std::vector<RunRecord> runs = read_runs(path);
    for (RunRecord& run : runs) {
      run.label = label_of(path) + (runs.size() > 1 ? ": " + run.label : "");
      comparison_.runs.push_back(std::move(run));
    }
  }

  void add_program(const std::string& operand, const SpeedupBase& base, const Context& context) {
    const std::shared_ptr<const Program> program = machine_options_.load_program({operand}, files_);
    for (std::uint64_t setting = 0; setting < settings_.count(); ++setting) {
      Job job{program, machine_options_.load_map(*program, files_, settings_.overrides(setting)),
              machine_options_.run_options(context)};
      job.options.arguments = settings_.arguments(setting, job.options.arguments);
      base.require_region(*program, job.options);
      const std::string words = shell_words(settings_.words(setting));
      places_.push_back(comparison_.runs.size());
      comparison_.runs.push_back(
          make_record(label_of(operand) + (words.empty() ? "" : " " + words), {}, job.options));
      if (setting == 0) {
        check_job(job);
      }
      queue_.push_back(std::move(job));
    }
  }

  void set_base(const SpeedupBase& base) {
    comparison_.base_region = base.region();
    comparison_.base_setting = base.setting_text();
    if (base.setting_text().empty()) {
      return;
    }
    if (places_.size() != comparison_.runs.size()) {
      throw Error("--speedup-over",
                  "a stored result has no setting to match " + base.setting_text());
    }
    for (const std::size_t run : places_) {
      const std::size_t setting = run % settings_.count();
      comparison_.base_runs.push_back(run - setting + base.setting_for(setting));
    }
  }

  std::vector<RunRecord> read_baseline() {
    if (baseline_path_.empty()) {
      return {};
    }
    files_.add_input(baseline_path_);
    std::vector<RunRecord> baseline = read_runs(baseline_path_);
    const std::vector<std::string> labels = labels_of(comparison_.runs);
    const std::vector<std::size_t> matches = match_baseline(baseline_path_, baseline, labels);
    for (std::size_t i = 0; i < queue_.size(); ++i) {
      add_regions_of(baseline[matches[places_[i]]], queue_[i]);
      comparison_.runs[places_[i]].region_symbols = queue_[i].options.regions;
    }
    return baseline;
  }

  void run_jobs(const Context& context) {
    std::vector<JobOutcome> outcomes = run_all(queue_, {context.interrupt, jobs_, "compare"});
    for (std::size_t i = 0; i < outcomes.size(); ++i) {
      std::optional<RunResult>& result = outcomes[i].result;
      RunRecord& record = comparison_.runs[places_[i]];
      if (!result) {
        throw Error(record.label, outcomes[i].error);
      }
      record.result = std::move(*result);
      if (!succeeded(record.result)) {
        print_error(outcomes[i].last_words(record.label) + ending_text(record.result) + "\n");
      }
    }
  }

  std::vector<std::string> operands_;
  unsigned jobs_ = 0;
  std::vector<std::string> speedup_over_;
  std::string baseline_path_;
  std::optional<double> limit_;
  Settings settings_;
  MachineOptions machine_options_;
  ResultFiles outputs_;

  FileSet files_;
  Comparison comparison_;
  std::vector<Job> queue_;
  std::vector<std::size_t> places_;  // of each job's run in the comparison
};

}  // namespace

std::unique_ptr<Command> make_compare_command() { return std::make_unique<CompareCommand>(); }

}  // namespace srsim::cli
