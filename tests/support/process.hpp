#pragma once

#include <sys/types.h>

#include <chrono>
#include <filesystem>
#include <string>
#include <vector>

namespace srsim::test {

using Command = std::vector<std::string>;

struct Finished {
  int status = 0;  // 128 + the signal, if one ended it
  std::string out;
  std::string err;
  double seconds = 0;
};

struct ProcessOptions {
  std::string input{};
  std::filesystem::path directory{};
  /// Words that go before the command.
  Command wrapper{};
};

/// A child process with no shell between. It is killed if it outlives this object, or hangs.
class Process {
 public:
  explicit Process(const Command& program, const ProcessOptions& options = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  void signal(int number) const;
  /// What it has written so far.
  std::string out() const;
  std::string err() const;
  Finished wait();

 private:
  std::filesystem::path files_;
  pid_t pid_ = 0;
  std::chrono::steady_clock::time_point start_;
};

inline Finished run_process(const Command& command, const ProcessOptions& options = {}) {
  return Process(command, options).wait();
}

/// Runs the built `srsim` with these arguments.
Finished run_srsim(Command arguments, const ProcessOptions& options = {});

/// Runs an ELF on QEMU's mps2-an386, with its console on standard output.
Finished run_qemu(const std::filesystem::path& elf, const Command& guest_arguments = {},
                  const Command& qemu_options = {}, const ProcessOptions& options = {});

}  // namespace srsim::test
