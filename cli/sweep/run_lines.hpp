#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>
#include "srsim/base/descriptor.hpp"

namespace srsim::cli {

/// Each run's line of JSON, by the run's number. All but the latest lie in a temporary file, so
/// that a long sweep does not grow. Where there can be no such file, they stay in memory.
class RunLines {
 public:
  /// Takes the place of an earlier line for the run.
  void put(std::uint64_t run, std::string_view line);
  std::string at(std::uint64_t run) const;

  bool contains(std::uint64_t run) const { return places_.contains(run); }
  std::size_t size() const { return places_.size(); }
  /// In order.
  std::vector<std::uint64_t> runs() const;

 private:
  struct Place {
    std::size_t offset = 0;
    std::size_t size = 0;
  };

  void spill();

  std::map<std::uint64_t, Place> places_;
  Descriptor file_;
  bool can_spill_ = true;
  std::size_t spilled_ = 0;
  std::string latest_;  // what follows the bytes in the file
};

}  // namespace srsim::cli
