#include "support/process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <stdexcept>
#include <utility>

#include "support/paths.hpp"

namespace srsim::test {

Process::Process(const Command& program, const ProcessOptions& options) : files_(scratch_dir()) {
  Command command = options.wrapper;
  command.insert(command.end(), program.begin(), program.end());
  write_file(files_ / "in", options.input);
  // Under qemu-user, posix_spawn returns before the child has opened them.
  write_file(files_ / "out", "");
  write_file(files_ / "err", "");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 0, (files_ / "in").c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 1, (files_ / "out").c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, 2, (files_ / "err").c_str(), O_WRONLY, 0);
  if (!options.directory.empty()) {
    posix_spawn_file_actions_addchdir_np(&actions, options.directory.c_str());
  }
  std::vector<char*> argv;
  for (const std::string& word : command) {
    argv.push_back(const_cast<char*>(word.c_str()));
  }
  argv.push_back(nullptr);
  start_ = std::chrono::steady_clock::now();
  const int error = posix_spawnp(&pid_, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::runtime_error("cannot start " + command[0]);
  }
}

Process::~Process() {
  if (pid_ != 0) {
    signal(SIGKILL);
    waitpid(pid_, nullptr, 0);
  }
}

void Process::signal(int number) const { kill(pid_, number); }
std::string Process::out() const { return read_file(files_ / "out"); }
std::string Process::err() const { return read_file(files_ / "err"); }

Finished Process::wait() {
  constexpr int kPatienceMs = 5 * 60 * 1000;
  pollfd child{static_cast<int>(syscall(SYS_pidfd_open, pid_, 0)), POLLIN, 0};
  const bool hangs = child.fd >= 0 && poll(&child, 1, kPatienceMs) == 0;
  close(child.fd);
  if (hangs) {
    throw std::runtime_error("a child process hangs; it wrote: " + err());
  }
  int status = 0;
  waitpid(std::exchange(pid_, 0), &status, 0);
  const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start_;
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out(), err(),
          took.count()};
}

Finished run_srsim(Command arguments, const ProcessOptions& options) {
  arguments.insert(arguments.begin(), srsim_program());
  return run_process(arguments, options);
}

Finished run_qemu(const std::filesystem::path& elf, const Command& guest_arguments,
                  const Command& qemu_options, const ProcessOptions& options) {
  std::string semihosting = "enable=on,target=native,chardev=console,arg=" + elf.stem().string();
  for (const std::string& argument : guest_arguments) {
    semihosting += ",arg=" + argument;
  }
  Command command = {"qemu-system-arm",
                     "-M",
                     "mps2-an386",
                     "-display",
                     "none",
                     "-monitor",
                     "none",
                     "-nic",
                     "none",
                     "-chardev",
                     "stdio,id=console,mux=on",
                     "-serial",
                     "chardev:console",
                     "-semihosting-config",
                     semihosting,
                     "-kernel",
                     elf};
  command.insert(command.end(), qemu_options.begin(), qemu_options.end());
  return run_process(command, options);
}

}  // namespace srsim::test
