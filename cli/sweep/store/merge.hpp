#pragma once

#include <string>
#include <vector>

#include "srsim/cli/sweep/sweep.hpp"

namespace srsim::cli {

/// The shards of one plan, put together.
class MergedSweep {
 public:
  MergedSweep(Sweep first, const std::string& file);

  /// What keeps `part` from being a part of this sweep. Empty if nothing does.
  std::vector<std::string> differences_from(const Sweep& part) const;
  /// Throws Error at `file` if it has another result for a run that succeeded here.
  void add(const Sweep& part, const std::string& file);

  /// As if it had been run in one piece.
  const Sweep& whole() const { return whole_; }
  const std::string& first_file() const { return sources_.front().file; }
  /// A sentence on the shards that are missing, and one on each that is unfinished.
  std::vector<std::string> gaps() const;

 private:
  struct Source {
    std::string file;
    Shard shard;
  };

  Sweep whole_;
  std::vector<Source> sources_;
};

}  // namespace srsim::cli
