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
  /// A stretch of an inlined copy, with what it calls. Its `sp` is that with which its host began.
  struct Stretch : Call {
    std::uint32_t copy;
    std::uint32_t host;
  };
  std::vector<Call> functions;
  std::vector<Stretch> inlined;
  std::vector<Call> marked;
  /// By region: how many calls are open.
  std::vector<std::uint32_t> depths;
  /// The cycles that have passed while others ran.
  std::uint64_t absence = 0;
};

/// What each region's calls add up to.
class RegionSums {
 public:
  /// The region's number. Each nameless one is new, and is not reported.
  std::uint32_t add(const std::string& name);
  bool has(const std::string& name) const { return numbers_.contains(name); }
  void mark_inlined(std::uint32_t region) { sums_[region].totals.inlined = true; }

  /// Fills in `call`, which is new.
  void start(OpenRegions::Call& call, std::uint32_t region, std::uint32_t sp, const Tally& now,
             OpenRegions& open);
  /// Adds to the totals, and returns the cycles since the start. It counts no call.
  std::uint64_t stop(const OpenRegions::Call& call, const Tally& now, OpenRegions& open);
  void count_call(std::uint32_t region, std::uint64_t cycles);
  /// Both of those.
  void finish(const OpenRegions::Call& call, const Tally& now, OpenRegions& open);
  /// What `start` and `finish` would do for each of these calls, one after the other.
  void add_calls(std::uint32_t region, const RegionTotals& calls, const OpenRegions& open);
  /// For marked code that did not get to its end marker.
  void abandon(const OpenRegions::Call& call, const Tally& now, OpenRegions& open);

  std::map<std::string, RegionTotals> totals() const;
  std::vector<std::string> warnings() const;

 private:
  struct Sum {
    RegionTotals totals{.min_cycles = ~0ULL};
    double cycles_of_all_calls = 0;
    std::uint64_t abandoned = 0;
    /// The threads and handlers that are inside it, and the run's cycle when the first went in.
    std::uint32_t occupants = 0;
    std::uint64_t occupied_at = 0;
    std::uint64_t elapsed = 0;
  };

  std::vector<Sum> sums_;
  std::map<std::string, std::uint32_t> numbers_;
};

}  // namespace srsim
