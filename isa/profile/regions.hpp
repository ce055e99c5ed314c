#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "srsim/isa/blocks/watcher.hpp"
#include "srsim/isa/clock/journal.hpp"
#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/profile/inlined_regions.hpp"
#include "srsim/isa/profile/region_sums.hpp"

namespace srsim {

/// Counts functions from entry to return, their inlined copies, and marked code from begin to end.
/// `now` is always the time of the thread or handler that runs.
class Regions {
 public:
  /// Throws Error for a function that the program lacks.
  Regions(const Program& program, Decoder& decoder, const std::vector<std::string>& functions);

  /// A jump from inside a function to its first instruction is a loop, and no new call.
  void note_branch(const Instruction& branch);
  /// Its place is a number for `arrive`.
  std::optional<Probe> probe_at(std::uint32_t address) const;
  /// True if the address was no probe before.
  bool add_probe(std::uint32_t address);
  /// A probe of which every pass is noted, for another listener. Returns its place.
  std::uint32_t add_busy_probe(std::uint32_t address);
  /// The guest is about to run the instruction at a probe.
  void arrive(std::uint32_t place, std::uint32_t sp, std::uint32_t lr, const Tally& now,
              OpenRegions& open);
  /// A short cut for `arrive`, as a short function's cost is mostly that of its notes. It takes the
  /// notes at the front that are whole calls from one place with no other note inside, and returns
  /// their number.
  std::size_t take_whole_calls(std::span<const Note> notes, const OpenRegions& open);
  /// After a longjmp to `pc`.
  void unwind(std::uint32_t pc, std::uint32_t sp, const Tally& now, OpenRegions& open);
  void close_all(const Tally& now, OpenRegions& open);
  /// Once, when all are closed.
  const RegionSums& finish();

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
    /// Each pass counts, as where a region both begins and ends.
    bool is_busy = false;
    std::vector<MarkerAction> markers{};
    std::vector<InlinedRegions::Crossing> crossings{};
    /// With crossings: the nameless region that follows the calls of the function that holds them.
    std::uint32_t frame_region = kNoRegion;
  };

  void add_function(const Symbol& function, std::uint32_t region);
  void add_copies(const std::vector<const elf::InlinedCopy*>& copies, std::uint32_t region,
                  Decoder& decoder);
  void add_markers();
  std::uint32_t frame_region_of(const Symbol& function);
  ProbeSite& add_site(std::uint32_t address);
  std::uint32_t site_number(std::uint32_t address) const;
  bool is_whole_call(const Note& entry, const Note& exit, const OpenRegions& open) const;
  void enter_function(const ProbeSite& site, std::uint32_t region, std::uint32_t sp,
                      std::uint32_t return_address, const Tally& now, OpenRegions& open);
  void leave_function(const Tally& now, OpenRegions& open);
  void pass_marker(const MarkerAction& marker, std::uint32_t sp, const Tally& now,
                   OpenRegions& open);

  const Program& program_;
  RegionSums sums_;
  InlinedRegions inlined_{sums_};
  std::map<const Symbol*, std::uint32_t> frame_regions_;
  /// The first stands for every address that is no probe.
  std::vector<ProbeSite> sites_{1};
  std::unordered_map<std::uint32_t, std::uint32_t> site_numbers_;
};

}  // namespace srsim
