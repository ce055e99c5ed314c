#include "srsim/cli/sweep/store/run_lines.hpp"

#include <unistd.h>

#include <cerrno>

#include "srsim/cli/io/console.hpp"
#include "srsim/plugin/error.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kSpillAt = 32 << 10;

}  // namespace

void RunLines::put(std::uint64_t run, std::string_view line) {
  places_[run] = {spilled_ + latest_.size(), line.size()};
  latest_ += line;
  if (can_spill_ && latest_.size() >= kSpillAt) {
    spill();
  }
}

void RunLines::spill() {
  if (!file_) {
    file_.reset(std::tmpfile());
  }
  can_spill_ = file_ && write(fileno(file_.get()), latest_.data(), latest_.size()) ==
                            static_cast<ssize_t>(latest_.size());
  if (can_spill_) {
    spilled_ += latest_.size();
    latest_.clear();
  }
}

std::string RunLines::at(std::uint64_t run) const {
  const Place place = places_.at(run);
  if (place.offset >= spilled_) {
    return latest_.substr(place.offset - spilled_, place.size);
  }
  std::string line(place.size, '\0');
  if (pread(fileno(file_.get()), line.data(), line.size(), static_cast<off_t>(place.offset)) !=
      static_cast<ssize_t>(line.size())) {
    throw Error("a temporary file", "cannot read: " + describe_errno(errno));
  }
  return line;
}

std::vector<std::uint64_t> RunLines::runs() const {
  std::vector<std::uint64_t> numbers;
  numbers.reserve(places_.size());
  for (const auto& [run, place] : places_) {
    numbers.push_back(run);
  }
  return numbers;
}

}  // namespace srsim::cli
