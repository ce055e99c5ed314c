#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "srsim/isa/blocks/watcher.hpp"
#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/profile/region_sums.hpp"

namespace srsim {

/// Counts functions from entry to return, and marked code from begin to end. `now` is always the
/// time of the thread or handler that runs.
class Regions {
 public:
  /// Throws Error for a function that the program lacks.
  Regions(const Program& program, const std::vector<std::string>& functions);

  /// A jump from inside a function to its first instruction is a loop, and no new call.
  void note_branch(const Instruction& branch);
  /// Its place is a number for `arrive`.
  std::optional<Probe> probe_at(std::uint32_t address) const;
  /// True if the address was no probe before.
  bool add_probe(std::uint32_t address);
  /// The guest is about to run the instruction at a probe.
  void arrive(std::uint32_t place, std::uint32_t sp, std::uint32_t lr, const Tally& now,
              OpenRegions& open);
  /// After a longjmp to `pc`.
  void unwind(std::uint32_t pc, std::uint32_t sp, const Tally& now, OpenRegions& open);
  void close_all(const Tally& now, OpenRegions& open);
  const RegionSums& sums() const { return sums_; }

 private:
  static constexpr std::uint32_t kNoRegion = ~0U;

  struct MarkerAction {
    std::uint32_t region;
    bool begins;
    /// If one function has both markers, the nameless region that follows that function's calls.
    std::uint32_t frame_region = kNoRegion;
  };
  struct ProbeSite {
    std::uint32_t address = 0;
    /// Regions of the function that starts here.
    std::vector<std::uint32_t> entered{};
    const Symbol* function = nullptr;
    bool is_loop = false;
    /// A region both begins and ends here.
    bool turns = false;
    std::vector<MarkerAction> markers{};
  };

  void add_function(const Symbol& function, std::uint32_t region);
  void add_markers();
  ProbeSite& add_site(std::uint32_t address);
  std::uint32_t site_number(std::uint32_t address) const;
  void enter_function(const ProbeSite& site, std::uint32_t region, std::uint32_t sp,
                      std::uint32_t return_address, const Tally& now, OpenRegions& open);
  void leave_function(const Tally& now, OpenRegions& open);
  void pass_marker(const MarkerAction& marker, std::uint32_t sp, const Tally& now,
                   OpenRegions& open);

  const Program& program_;
  RegionSums sums_;
  /// The first stands for every address that is no probe.
  std::vector<ProbeSite> sites_{1};
  std::unordered_map<std::uint32_t, std::uint32_t> site_numbers_;
};

}  // namespace srsim
