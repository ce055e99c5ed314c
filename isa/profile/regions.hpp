#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <unordered_map>
#include <vector>

#include "srsim/isa/count/block_store.hpp"
#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/result.hpp"

namespace srsim {

/// The regions that one thread or handler is inside.
struct OpenRegions {
  struct Call {
    std::uint32_t region;
    std::uint32_t sp;
    std::uint32_t return_address;
    Tally start;
  };
  std::vector<Call> functions;
  std::vector<Call> marked;
  /// By region: how many calls are open.
  std::vector<std::uint32_t> depths;
};

/// Counts functions from entry to return, and marked code from begin to end. `now` is always the
/// time of the thread or handler that runs.
class Regions {
 public:
  /// Throws Error for a function that the program lacks.
  Regions(const Program& program, const std::vector<std::string>& functions, BlockStore& blocks);

  /// A jump from inside a function to its first instruction is a loop, and no new call.
  void note_branch(const Instruction& branch);
  /// The guest is about to run the instruction at a probe.
  void arrive(Block& block, std::uint32_t sp, std::uint32_t lr, const Tally& now,
              OpenRegions& open);
  /// After a longjmp to `pc`.
  void unwind(std::uint32_t pc, std::uint32_t sp, const Tally& now, OpenRegions& open);
  void close_all(const Tally& now, OpenRegions& open);
  std::map<std::string, RegionTotals> totals() const;

 private:
  struct Region {
    std::string name;
    RegionTotals totals{};
    double cycles_of_all_calls = 0;
  };
  struct Site {
    /// Regions of the function that starts here.
    std::vector<std::uint32_t> entered;
    const Symbol* function = nullptr;
    bool is_loop = false;
    /// A region both begins and ends here.
    bool turns = false;
    /// A region, and whether it begins.
    std::vector<std::pair<std::uint32_t, bool>> markers;
  };

  std::uint32_t region_named(const std::string& name);
  Site& add_site(std::uint32_t address);
  std::uint32_t site_number(std::uint32_t address) const;
  void enter_function(const Site& site, std::uint32_t sp, std::uint32_t lr, const Tally& now,
                      OpenRegions& open);
  void pass_marker(std::uint32_t region, bool begins, std::uint32_t sp, const Tally& now,
                   OpenRegions& open);
  OpenRegions::Call& start(std::vector<OpenRegions::Call>& calls, std::uint32_t region,
                           std::uint32_t sp, const Tally& now, OpenRegions& open);
  void finish(const OpenRegions::Call& call, const Tally& now, OpenRegions& open);
  void finish_innermost_function(const Tally& now, OpenRegions& open);

  const Program& program_;
  BlockStore& blocks_;
  std::vector<Region> regions_;
  std::map<std::string, std::uint32_t> numbers_;
  /// The first is for all probes that are neither a function's start nor a marker.
  std::vector<Site> sites_{1};
  std::unordered_map<std::uint32_t, std::uint32_t> site_numbers_;
};

}  // namespace srsim
