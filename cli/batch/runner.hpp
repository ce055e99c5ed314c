#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "srsim/cli/command.hpp"
#include "srsim/isa/machine.hpp"

namespace srsim::cli {

struct Job {
  std::shared_ptr<const Program> program{};
  Map map{};
  RunOptions options{};
};

struct JobOutcome {
  /// Nothing if the machine could not be made: `error` then says why.
  std::optional<RunResult> result{};
  std::string error{};
  /// What the guest printed on either stream: at least the last kKeptOutput bytes.
  std::string output{};

  /// Why the guest did not exit with 0, or "".
  std::string failure() const;
  /// The last lines of the output under a heading that names the run, or "" if there was none.
  std::string last_words(const std::string& name) const;
};

inline constexpr std::size_t kKeptOutput = 1 << 20;

struct BatchOptions {
  const std::atomic<bool>& interrupt;
  /// 0 stands for one on each core that the process may use.
  unsigned threads = 0;
  /// The progress bar's label. There is a bar only if standard error is a terminal.
  std::string label{};
  /// Each job then runs in a process of its own. `run_all` finds that out for itself.
  bool has_plugins = false;
};

bool has_plugin(const Map& map);

/// Throws Error if its machine cannot be made, so that it is refused before any run. A plugin's
/// crash is left to be the run's own failure.
void check_job(const Job& job);
/// On this thread.
JobOutcome run_job(Job job);

/// --jobs
Option jobs_option(unsigned& threads);

/// Runs jobs 0 to count - 1, starting them in that order. `make` and `finished` are called on the
/// workers' threads, one call at a time. Guests find their standard input empty.
/// On an interrupt it returns false, and the jobs that were cut short are not reported. If a
/// callback throws, the other jobs are cut short likewise, and the exception is passed on.
bool run_jobs(std::size_t count, const std::function<Job(std::size_t)>& make,
              const std::function<void(std::size_t, JobOutcome&)>& finished,
              const BatchOptions& options);

/// The outcomes in the order of `jobs`. Throws Error on an interrupt; main then exits with 130.
std::vector<JobOutcome> run_all(const std::vector<Job>& jobs, const BatchOptions& options);

}  // namespace srsim::cli
