#include "srsim/cli/sweep/run_lines.hpp"

#include <unistd.h>

#include <cerrno>

#include <fcntl.h>
#include <cstdlib>
#include "srsim/base/descriptor.hpp"
#include "srsim/base/error.hpp"
#include "srsim/cli/io/console.hpp"

namespace srsim::cli {
namespace {

constexpr std::size_t kSpillAt = 32 << 10;

Descriptor nameless_file() {
  std::string name = "/tmp/srsim-XXXXXX";
  Descriptor file(mkostemp(name.data(), O_CLOEXEC));
  if (file) {
    unlink(name.c_str());
  }
  return file;
}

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
    file_ = nameless_file();
  }
  can_spill_ = file_ && write(file_.get(), latest_.data(), latest_.size()) ==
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
  if (pread(file_.get(), line.data(), line.size(), static_cast<off_t>(place.offset)) !=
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
