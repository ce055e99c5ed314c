#include <fmt/core.h>

#include "srsim/base/error.hpp"
#include "srsim/base/number.hpp"
#include "srsim/cli/batch/runner.hpp"
#include "srsim/cli/commands.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/report/result_files.hpp"
#include "srsim/cli/run/machine_options.hpp"
#include "srsim/cli/sweep/store/journal.hpp"
#include "srsim/cli/sweep/tables.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/isa/elf/loader.hpp"
#include "srsim/isa/version.hpp"

namespace srsim::cli {
namespace {

constexpr const char* kSweepFooter =
    R"(A metric is a line of the guest's output of the form name=number. The table gives the mean,
standard deviation and 95% confidence interval of each metric and of the cycles, for each setting.

Each run is stored as it finishes: in the --jsonl file, or else in a file in the current folder
that is removed at the end. The same command resumes a sweep, and tries failed runs again.

Exit status: 0; 125 bad input or usage; 130 interrupted; or the status of the first run that failed.

Examples:
  srsim sweep harmonic --seeds 50 --vary rounder.adder_bits=8,16,32 -- terms=100000
  srsim sweep app.elf --seeds 20 --vary-arg mode=sr,rn --jsonl app.jsonl --csv app.csv
  srsim sweep filter --vary-arg impl=mwc,accel --vary rounder.latency=1..4 --speedup-over impl=mwc
  parallel srsim sweep app.elf --seeds 1000 --jobs 1 --shard {}/4 --jsonl part{}.jsonl ::: 1 2 3 4
  srsim report part*.jsonl --html app.html)";

class SweepCommand : public Command {
 public:
  Usage usage() override {
    Usage usage{
        "sweep",
        "Run a program with many seeds and settings, in parallel",
        {program_operands(images_),
         Option{"--seeds", "N|FIRST..LAST",
                "Run each setting with N seeds, counting up from --seed, or from 1",
                [this](const std::string& text) { take_seeds(text); }},
         jobs_option(jobs_),
         Option{"--shard", "I/N",
                "Run only part I of N, from 1/N to N/N; 'srsim report' merges the parts",
                [this](const std::string& text) { sweep_.shard = parse_shard("--shard", text); }},
         flag("--restart", "Discard the stored runs instead of resuming", restart_)},
        kSweepFooter};
    outputs_.declare(usage, true);
    sweep_.plan.settings.declare(usage);
    sweep_.plan.question.declare(usage);
    machine_options_.declare(usage);
    return usage;
  }

  int run(const Context& context) override {
    make_plan(context);
    outputs_.create(files_);
    if (sweep_.shard.count > 1 && !outputs_.keeps_runs()) {
      print_message("warning", "without --jsonl, this shard cannot be merged with the others");
    }
    open_journal();
    if (!run_missing(context)) {
      print_message("interrupted",
                    journal_ ? fmt::format("{} stored in {}; the same command resumes the sweep",
                                           counted(sweep_.lines.size(), "run"), journal_->path())
                             : "no run was stored");
      return kStatusInterrupted;
    }
    const SweepSummary summary = summarize(sweep_);
    outputs_.write(sweep_, summary);
    outputs_.write_page("Sweep of " + sweep_.plan.setup.label,
                        [&](Page& page) { add_sweep(page, sweep_, summary); });
    print_error(first_failure_.second);
    print_result(files_, sweep_text(sweep_, summary));
    if (std::error_code ignored; journal_ && outputs_.journal_path().empty()) {
      std::filesystem::remove(journal_->path(), ignored);
    }
    return summary.status;
  }

 private:
  void take_seeds(const std::string& text) {
    const std::size_t dots = text.find("..");
    if (dots == std::string::npos) {
      seeds_ = parse_number("--seeds", text, Unit::kCount, 1, SweepPlan::kMostRuns);
      return;
    }
    const std::uint64_t first = parse_number("--seeds", text.substr(0, dots), Unit::kCount);
    seeds_ = parse_number("--seeds", text.substr(dots + 2), Unit::kCount, first) - first + 1;
    first_seed_ = first;
  }

  void make_plan(const Context& context) {
    SweepPlan& plan = sweep_.plan;
    program_ = machine_options_.load_program(images_, files_);
    options_ = machine_options_.run_options(context);
    SpeedupBase(plan.question.speedup_over, plan.settings).require_region(*program_, options_);
    if (first_seed_ && options_.seed) {
      throw Error("--seeds", "a range has its own first seed; leave out --seed");
    }
    options_.seed = first_seed_ ? first_seed_ : options_.seed;
    plan.seeds = seeds_.value_or(1);
    plan.setup = make_record(run_label(images_.front(), options_.arguments), {}, options_);
    Provenance& origin = plan.setup.result.provenance;
    origin.version = version();
    origin.elf = program_->path();
    origin.elf_sha256 = program_->sha256();
    origin.arguments = options_.arguments;
    origin.seed = seeds_ ? options_.seed.value_or(1) : options_.seed;
    origin.map = machine_options_.load_map(*program_, files_);
    const std::shared_ptr<const Program> placed = place_on_map(program_, origin.map);
    origin.images.assign(placed->images().begin(), placed->images().end());
    origin.timing = options_.timing == TimingChoice::kPrecise ? "precise" : "default";
    plan.check("--seeds");

    // What is wrong with the command is found now, and not as the failure of every run.
    for (std::uint64_t setting = 0; setting < plan.settings.count(); ++setting) {
      const std::vector<std::string> overrides = plan.settings.overrides(setting);
      if (!maps_.contains(overrides)) {
        maps_[overrides] = machine_options_.load_map(*program_, files_, overrides);
      }
    }
    check_job(make_job(0));
  }

  Job make_job(std::uint64_t run) const {
    const SweepPlan& plan = sweep_.plan;
    Job job{program_, maps_.at(plan.settings.overrides(plan.setting_of(run))), options_};
    job.options.arguments = plan.settings.arguments(plan.setting_of(run), options_.arguments);
    job.options.seed = plan.seed_of(run);
    return job;
  }

  void open_journal() {
    if (const std::string path = outputs_.journal_path(); !path.empty()) {
      journal_ = std::make_unique<Journal>(path);
    } else {
      const std::size_t hash = std::hash<std::string>()(plan_line(sweep_.plan, sweep_.shard));
      try {
        journal_ = std::make_unique<Journal>(fmt::format("srsim-sweep-{:016x}.jsonl", hash));
      } catch (const Error& error) {
        print_message("warning", std::string("this sweep cannot be resumed: ") + error.what());
        return;
      }
    }
    if (!restart_) {
      journal_->resume(sweep_);
    }
    journal_->start(sweep_);
    if (sweep_.lines.size() > 0) {
      print_message("resuming", fmt::format("{} has {}; {} to go", journal_->path(),
                                            counted(sweep_.lines.size(), "run"),
                                            format_count(sweep_.missing_runs().size())));
      if (sweep_.missing_runs().empty()) {
        print_message("warning",
                      "nothing is run: these are the stored results. If a file that the guest "
                      "reads has changed since, pass --restart");
      }
    }
  }

  /// False if it was interrupted.
  bool run_missing(const Context& context) {
    const std::vector<std::uint64_t> runs = sweep_.missing_runs();
    const auto store = [&](std::size_t i, JobOutcome& outcome) {
      const std::string line =
          sweep_.add(runs[i], outcome.result ? &*outcome.result : nullptr, outcome.error);
      if (journal_) {
        journal_->append(line);
      }
      if (runs[i] < first_failure_.first && !outcome.failure().empty()) {
        first_failure_ = {runs[i], outcome.last_words(sweep_.plan.describe_run(runs[i]))};
      }
    };
    const bool has_plugins =
        std::ranges::any_of(maps_, [](const auto& entry) { return has_plugin(entry.second); });
    return run_jobs(runs.size(), [&](std::size_t i) { return make_job(runs[i]); }, store,
                    {context.interrupt, jobs_, "sweep", has_plugins});
  }

  std::vector<std::string> images_;
  std::optional<std::uint64_t> seeds_;
  std::optional<std::uint64_t> first_seed_;
  unsigned jobs_ = 0;
  bool restart_ = false;
  MachineOptions machine_options_;
  ResultFiles outputs_;

  FileSet files_;
  std::shared_ptr<const Program> program_;
  RunOptions options_;
  std::map<std::vector<std::string>, Map> maps_;  // by their overrides
  Sweep sweep_;
  std::unique_ptr<Journal> journal_;
  std::pair<std::uint64_t, std::string> first_failure_{SweepPlan::kMostRuns, ""};
};

}  // namespace

std::unique_ptr<Command> make_sweep_command() { return std::make_unique<SweepCommand>(); }

}  // namespace srsim::cli
