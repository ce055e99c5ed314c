#pragma once

#include <string>
#include <string_view>

#include "srsim/base/descriptor.hpp"
#include "srsim/cli/sweep/sweep.hpp"

namespace srsim::cli {

/// The JSON Lines file that takes each run as it finishes, and from which a sweep resumes.
class Journal {
 public:
  /// Creates the file if need be, and locks it. Throws Error if it cannot, as when another sweep
  /// is writing to it.
  explicit Journal(std::string path);

  /// Gives `sweep` the stored runs that succeeded. Throws Error, with the file untouched, if that
  /// holds anything but the same sweep or one with fewer seeds.
  void resume(Sweep& sweep) const;
  /// Replaces the file's content with the plan and the runs that `sweep` has.
  void start(const Sweep& sweep);
  void append(std::string_view line);

  const std::string& path() const { return path_; }

 private:
  Descriptor open_locked() const;

  std::string path_;
  /// `start` puts a new file in the old one's place. Both stay locked.
  Descriptor old_file_;
  Descriptor file_;
};

}  // namespace srsim::cli
