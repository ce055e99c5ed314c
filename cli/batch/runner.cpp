#include "srsim/cli/batch/runner.hpp"

#include <sched.h>

#include <algorithm>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>

#include "srsim/base/error.hpp"
#include "srsim/base/number.hpp"
#include "srsim/base/text.hpp"
#include "srsim/cli/batch/processes.hpp"
#include "srsim/cli/batch/progress.hpp"
#include "srsim/cli/results/record.hpp"
#include "srsim/cli/text/escape.hpp"

namespace srsim::cli {
namespace {

class OutputKeeper : public Observer {
 public:
  explicit OutputKeeper(std::string& kept) : kept_(kept) {}

  void on_output(Stream /*stream*/, std::string_view text) override {
    kept_ += text;
    if (kept_.size() > 2 * kKeptOutput) {
      kept_.erase(0, kept_.size() - kKeptOutput);
    }
  }

 private:
  std::string& kept_;
};

/// A job scheduler may have given the process only some of the machine's cores.
unsigned usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0
             ? static_cast<unsigned>(CPU_COUNT(&cores))
             : std::max(1U, std::thread::hardware_concurrency());
}

/// What the workers share. All of it but `stop` is guarded by `mutex`.
struct Batch {
  std::size_t count;
  const std::function<Job(std::size_t)>& make;
  const std::function<void(std::size_t, JobOutcome&)>& finished;
  std::mutex mutex{};
  std::condition_variable over{};
  std::atomic<bool> stop{false};
  std::size_t started = 0;
  std::size_t done = 0;
  std::exception_ptr error{};

  void work() {
    std::unique_lock lock(mutex);
    try {
      while (started < count && !stop) {
        const std::size_t index = started++;
        Job job = make(index);
        job.options.interrupt = &stop;
        lock.unlock();
        JobOutcome outcome = run_job(std::move(job));
        lock.lock();
        const bool cut_short =
            stop && outcome.result && outcome.result->reason == ExitReason::kInterrupted;
        if (!cut_short && !error) {
          finished(index, outcome);
          ++done;
        }
      }
    } catch (...) {
      error = std::current_exception();
      stop = true;
    }
    over.notify_one();
  }
};

}  // namespace

bool has_plugin(const Map& map) {
  return std::ranges::any_of(map.devices,
                             [](const DeviceSpec& device) { return !device.library.empty(); });
}

void check_job(const Job& job) {
  try {
    const Machine trial(job.program, job.map, job.options);
  } catch (const PluginCrash&) {
    return;
  }
}

JobOutcome run_job(Job job) {
  JobOutcome outcome;
  OutputKeeper keeper(outcome.output);
  try {
    outcome.result =
        Machine(std::move(job.program), std::move(job.map), std::move(job.options), &keeper)
            .run_and_close();
  } catch (const std::exception& error) {
    outcome.error = error.what();
  }
  return outcome;
}

std::string JobOutcome::failure() const { return result ? describe_failure(*result) : error; }

std::string JobOutcome::last_words(const std::string& name) const {
  constexpr std::size_t kLines = 40;
  constexpr std::size_t kBytes = 4000;
  const std::string_view tail =
      std::string_view(output).substr(output.size() - std::min(output.size(), kBytes));
  std::vector<std::string> lines = split(tail, '\n');
  std::erase(lines, "");
  std::string text =
      lines.empty() ? "" : "srsim: " + printable(name) + " failed. Its last output:\n";
  for (std::size_t i = lines.size() - std::min(lines.size(), kLines); i < lines.size(); ++i) {
    text += "  " + printable(lines[i].substr(0, lines[i].find_last_not_of('\r') + 1)) + "\n";
  }
  return text;
}

Option jobs_option(unsigned& threads) {
  return {"-j,--jobs", "N",
          "Runs at a time; default: one for each core. Results do not depend on it",
          [&threads](const std::string& text) {
            threads = static_cast<unsigned>(parse_number("--jobs", text, Unit::kCount, 1, 1024));
          }};
}

bool run_jobs(std::size_t count, const std::function<Job(std::size_t)>& make,
              const std::function<void(std::size_t, JobOutcome&)>& finished,
              const BatchOptions& options) {
  const std::size_t threads = options.threads != 0 ? options.threads : usable_cores();
  if (options.has_plugins) {
    return run_jobs_in_processes(count, make, finished, options, threads);
  }
  Batch batch{count, make, finished};
  batch.stop = options.interrupt.load();
  {
    ProgressBar bar(options.label, count);
    std::vector<std::jthread> workers(std::min(count, threads));
    for (std::jthread& worker : workers) {
      worker = std::jthread([&batch] { batch.work(); });
    }
    std::unique_lock lock(batch.mutex);
    while (batch.done < count && !batch.stop && !options.interrupt) {
      bar.show(batch.done);
      batch.over.wait_for(lock, std::chrono::milliseconds(20));
    }
    batch.stop = true;
  }
  if (batch.error) {
    std::rethrow_exception(batch.error);
  }
  return batch.done == count;
}

std::vector<JobOutcome> run_all(const std::vector<Job>& jobs, const BatchOptions& options) {
  std::vector<JobOutcome> outcomes(jobs.size());
  BatchOptions batch = options;
  batch.has_plugins = std::ranges::any_of(jobs, has_plugin, &Job::map);
  if (!run_jobs(
          jobs.size(), [&](std::size_t i) { return jobs[i]; },
          [&](std::size_t i, JobOutcome& outcome) { outcomes[i] = std::move(outcome); }, batch)) {
    throw Error(options.label.empty() ? "runs" : options.label, "interrupted");
  }
  return outcomes;
}

}  // namespace srsim::cli
