#include "srsim/cli/batch/progress.hpp"

#include <fmt/core.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <utility>

#include "srsim/cli/io/console.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kBarWidth = 24;
constexpr const char* kEraseLine = "\r\033[K";

std::size_t terminal_width() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar(std::string label, std::size_t total)
    : label_(std::move(label)), total_(total), visible_(total > 0 && isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (visible_) {
    print_error(kEraseLine);
  }
}

void ProgressBar::show(std::size_t done) {
  const auto now = Clock::now();
  if (!visible_ || now < next_draw_) {
    return;
  }
  next_draw_ = now + std::chrono::milliseconds(100);
  std::string line =
      fmt::format("{} [{:.<{}}] {} of {}", label_, std::string(kBarWidth * done / total_, '#'),
                  kBarWidth, format_count(done), counted(total_, "run"));
  if (done > 0) {
    const auto left =
        std::chrono::duration_cast<std::chrono::seconds>((now - start_) / done * (total_ - done));
    line += fmt::format(", {}:{:02} left", left.count() / 60, left.count() % 60);
  }
  print_error(kEraseLine + line.substr(0, terminal_width() - 1));
}

}  // namespace srsim::cli
