#include "srsim/cli/io/console.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "srsim/base/error.hpp"
#include "srsim/cli/text/escape.hpp"

namespace srsim::cli {
namespace {

constexpr int kPatienceAfterSignalMs = 1000;

bool wait_until_writable(int descriptor, int milliseconds) {
  pollfd request{descriptor, POLLOUT, 0};
  return poll(&request, 1, milliseconds) > 0;
}

/// Returns 0 or an errno value.
int try_write(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = write(descriptor, text.data(), text.size());
    if (written < 0 && errno != EINTR && errno != EAGAIN) {
      return errno;
    }
    const bool would_block = written < 0 && errno == EAGAIN;
    text.remove_prefix(written < 0 ? 0 : static_cast<std::size_t>(written));
    // Only a signal cuts a blocking write short: a reader that has stopped must not outlast it.
    if (!text.empty() &&
        !wait_until_writable(descriptor,
                             would_block || (fcntl(descriptor, F_GETFL) & O_NONBLOCK) != 0
                                 ? -1
                                 : kPatienceAfterSignalMs)) {
      return EINTR;
    }
  }
  return 0;
}

}  // namespace

void print(std::string_view text) { write_all(STDOUT_FILENO, text, "standard output"); }

void print_error(std::string_view text) { try_write(STDERR_FILENO, text); }

void print_message(std::string_view kind, std::string_view text) {
  print_error("srsim: " + std::string(kind) + ": " + printable_lines(text) + "\n");
}

void write_all(int descriptor, std::string_view text, std::string_view name) {
  if (const int error = try_write(descriptor, text); error != 0) {
    throw Error(std::string(name), "cannot write: " + describe_errno(error));
  }
}

std::string describe_errno(int number) {
  std::string text = std::generic_category().message(number);
  switch (number) {
    case EPIPE:
      return "the pipe was closed (" + text + ")";
    case ENOSPC:
      return "the disk is full (" + text + ")";
    case EINTR:
      return "interrupted while waiting for the other end";
    default:
      return text;
  }
}

bool is_open_as(const std::string& path, int descriptor) {
  struct stat named {};
  struct stat open {};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &open) == 0 &&
         named.st_dev == open.st_dev && named.st_ino == open.st_ino;
}

void reserve_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Read-only, so that writing to a closed stream still fails.
    if (fcntl(descriptor, F_GETFD) < 0 && open("/dev/null", O_RDONLY) != descriptor) {
      throw Error("/dev/null", "cannot open: " + describe_errno(errno));
    }
  }
}

}  // namespace srsim::cli
