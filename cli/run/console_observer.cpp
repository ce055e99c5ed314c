#include "srsim/cli/run/console_observer.hpp"

#include <poll.h>
#include <unistd.h>

#include <cerrno>

#include "srsim/base/error.hpp"
#include "srsim/cli/io/console.hpp"

namespace srsim::cli {
namespace {

constexpr int kInterruptCheckMs = 50;

bool wait_for_input(int milliseconds) {
  pollfd request{STDIN_FILENO, POLLIN, 0};
  return poll(&request, 1, milliseconds) > 0;
}

}  // namespace

ConsoleObserver::ConsoleObserver(Trace* trace, bool output_is_taken,
                                 const std::atomic<bool>& interrupt)
    : trace_(trace),
      guest_output_(output_is_taken ? STDERR_FILENO : STDOUT_FILENO),
      streams_are_one_(is_open_as("/dev/stdout", STDERR_FILENO)),
      interrupt_(interrupt) {}

void ConsoleObserver::on_output(Stream stream, std::string_view text) {
  const int descriptor = stream == Stream::kOut ? guest_output_ : STDERR_FILENO;
  if (!text.empty() && (descriptor == STDERR_FILENO || streams_are_one_)) {
    mid_line_ = text.back() != '\n';
  }
  try {
    write_all(descriptor, text, descriptor == STDOUT_FILENO ? "standard output" : "standard error");
  } catch (const Error&) {
    write_failed_ = true;
    throw;
  }
}

std::size_t ConsoleObserver::read_input(std::span<char> buffer) {
  while (!interrupt_) {
    if (!wait_for_input(kInterruptCheckMs)) {
      continue;
    }
    const ssize_t count = read(STDIN_FILENO, buffer.data(), buffer.size());
    if (count >= 0) {
      return static_cast<std::size_t>(count);
    }
    if (errno != EINTR && errno != EAGAIN) {
      on_warning("standard input cannot be read: " + describe_errno(errno));
      return 0;
    }
  }
  // To return 0 would tell the guest that its input had ended, and it might exit with success.
  throw Error("standard input", "the guest was waiting for it");
}

bool ConsoleObserver::input_ready() { return wait_for_input(0); }

void ConsoleObserver::on_access(const AccessEvent& access) {
  try {
    if (trace_ != nullptr && !trace_failed_) {
      trace_->record(access);
    }
  } catch (const Error&) {
    write_failed_ = trace_failed_ = true;
    throw;
  }
}

void ConsoleObserver::on_warning(std::string_view text) {
  start_line();
  print_message("warning", text);
}

void ConsoleObserver::on_clock(std::uint64_t cycle, std::uint64_t hertz) {
  if (trace_ != nullptr) {
    trace_->change_clock(cycle, hertz);
  }
}

void ConsoleObserver::start_line() {
  if (mid_line_) {
    print_error("\n");
  }
  mid_line_ = false;
}

}  // namespace srsim::cli
