#include "srsim/isa/profile/region_sums.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace srsim {

std::uint32_t RegionSums::add(const std::string& name) {
  const auto next = static_cast<std::uint32_t>(sums_.size());
  const std::uint32_t number = name.empty() ? next : numbers_.try_emplace(name, next).first->second;
  sums_.resize(std::max(next, number + 1));
  return number;
}

void RegionSums::start(OpenRegions::Call& call, std::uint32_t region, std::uint32_t sp,
                       const Tally& now, OpenRegions& open) {
  if (open.depths.empty()) {
    open.depths.resize(sums_.size());
  }
  if (Sum& sum = sums_[region]; open.depths[region]++ == 0 && sum.occupants++ == 0) {
    sum.occupied_at = now.cycles + open.absence;
  }
  call.region = region;
  call.sp = sp;
  call.start.instructions = now.instructions;
  call.start.cycles = now.cycles;
}

std::uint64_t RegionSums::stop(const OpenRegions::Call& call, const Tally& now, OpenRegions& open) {
  Sum& sum = sums_[call.region];
  const std::uint64_t cycles = now.cycles - call.start.cycles;
  if (--open.depths[call.region] == 0) {
    sum.totals.instructions += now.instructions - call.start.instructions;
    sum.totals.cycles += cycles;
    if (--sum.occupants == 0) {
      sum.elapsed += now.cycles + open.absence - sum.occupied_at;
    }
  }
  return cycles;
}

void RegionSums::count_call(std::uint32_t region, std::uint64_t cycles) {
  Sum& sum = sums_[region];
  ++sum.totals.calls;
  sum.totals.min_cycles = std::min(sum.totals.min_cycles, cycles);
  sum.totals.max_cycles = std::max(sum.totals.max_cycles, cycles);
  sum.cycles_of_all_calls += static_cast<double>(cycles);
}

void RegionSums::finish(const OpenRegions::Call& call, const Tally& now, OpenRegions& open) {
  const std::uint64_t cycles = stop(call, now, open);
  count_call(call.region, cycles);
  if (call.reentries != 0) {
    Sum& sum = sums_[call.region];
    sum.totals.calls += call.reentries;
    sum.totals.min_cycles = std::min(sum.totals.min_cycles, cycles - call.last_delay);
    sum.cycles_of_all_calls +=
        static_cast<double>(cycles) * static_cast<double>(call.reentries) - call.reentry_delays;
  }
}

void RegionSums::add_calls(std::uint32_t region, const RegionTotals& calls,
                           const OpenRegions& open) {
  Sum& sum = sums_[region];
  if (open.depths.empty() || open.depths[region] == 0) {
    sum.totals.instructions += calls.instructions;
    sum.totals.cycles += calls.cycles;
    sum.elapsed += sum.occupants == 0 ? calls.cycles : 0;
  }
  sum.totals.calls += calls.calls;
  sum.totals.min_cycles = std::min(sum.totals.min_cycles, calls.min_cycles);
  sum.totals.max_cycles = std::max(sum.totals.max_cycles, calls.max_cycles);
  sum.cycles_of_all_calls += static_cast<double>(calls.cycles);
}

void RegionSums::abandon(const OpenRegions::Call& call, const Tally& now, OpenRegions& open) {
  ++sums_[call.region].abandoned;
  finish(call, now, open);
}

std::map<std::string, RegionTotals> RegionSums::totals() const {
  std::map<std::string, RegionTotals> named;
  for (const auto& [name, number] : numbers_) {
    const Sum& sum = sums_[number];
    RegionTotals& totals = named[name] = sum.totals;
    totals.elapsed_cycles = sum.elapsed;
    totals.min_cycles = std::min(totals.min_cycles, totals.max_cycles);
    if (totals.calls != 0) {
      totals.mean_cycles = sum.cycles_of_all_calls / static_cast<double>(totals.calls);
    }
  }
  return named;
}

std::vector<std::string> RegionSums::warnings() const {
  std::vector<std::string> texts;
  for (const auto& [name, number] : numbers_) {
    if (const Sum& sum = sums_[number]; sum.abandoned != 0) {
      texts.push_back(
          fmt::format("region '{}': {} of {} calls missed the end marker, and are counted to the "
                      "end of their function, their handler or the run",
                      name, sum.abandoned, sum.totals.calls));
    }
  }
  return texts;
}

}  // namespace srsim
