#include <atomic>
#include <csignal>
#include <exception>
#include <new>

#include "srsim/cli/app.hpp"
#include "srsim/cli/io/console.hpp"

namespace {

// A signal handler can reach nothing but a global.
std::atomic<bool> interrupt_requested{false};

void request_interrupt(int /*signal*/) { interrupt_requested = true; }

void install_signal_handlers() {
  // No SA_RESTART, so that a blocked call gives way. The handler stays: `timeout` and job
  // schedulers send a signal twice, and the second must not cut the result short.
  struct sigaction action {};
  action.sa_handler = request_interrupt;
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction inherited {};
    sigaction(number, nullptr, &inherited);
    if (number != SIGHUP || inherited.sa_handler != SIG_IGN) {  // nohup
      sigaction(number, &action, nullptr);
    }
  }
  // A closed pipe and a file past its limit become errors of write(), which are reported.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

}  // namespace

int main(int argc, char** argv) {
  using namespace srsim::cli;
  install_signal_handlers();
  try {
    reserve_standard_descriptors();
    return run_app({argv + 1, argv + argc}, Context{interrupt_requested});
  } catch (const std::bad_alloc&) {
    print_error("srsim: error: out of memory\n");
  } catch (const std::exception& error) {
    print_message("error", error.what());
  }
  return interrupt_requested ? kStatusInterrupted : kStatusBadInput;
}
