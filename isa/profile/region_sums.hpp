#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "srsim/isa/clock/meter.hpp"
#include "srsim/isa/result.hpp"

namespace srsim {

/// The regions that one thread or handler is inside.
struct OpenRegions {
  struct Call {
    std::uint32_t region;
    std::uint32_t sp;
    std::uint32_t return_address;
    /// For marked code that must end in the call in which it began: SP as that call started.
    std::uint32_t frame;
    Tally start;
    /// Tail calls that came back to the function. They all end with this one.
    std::uint64_t reentries;
    double reentry_delays;
    std::uint64_t last_delay;
  };
  std::vector<Call> functions;
  std::vector<Call> marked;
  /// By region: how many calls are open.
  std::vector<std::uint32_t> depths;
};

/// What each region's calls add up to.
class RegionSums {
 public:
  /// The region's number. Each nameless one is new, and is not reported.
  std::uint32_t add(const std::string& name);
  bool has(const std::string& name) const { return numbers_.contains(name); }

  OpenRegions::Call& start(std::vector<OpenRegions::Call>& calls, std::uint32_t region,
                           std::uint32_t sp, const Tally& now, OpenRegions& open) const;
  void finish(const OpenRegions::Call& call, const Tally& now, OpenRegions& open);
  /// For marked code that did not get to its end marker.
  void abandon(const OpenRegions::Call& call, const Tally& now, OpenRegions& open);

  std::map<std::string, RegionTotals> totals() const;
  std::vector<std::string> warnings() const;

 private:
  struct Sum {
    RegionTotals totals{.min_cycles = ~0ULL};
    double cycles_of_all_calls = 0;
    std::uint64_t abandoned = 0;
  };

  std::vector<Sum> sums_;
  std::map<std::string, std::uint32_t> numbers_;
};

}  // namespace srsim
