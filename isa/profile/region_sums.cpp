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

OpenRegions::Call& RegionSums::start(std::vector<OpenRegions::Call>& calls, std::uint32_t region,
                                     std::uint32_t sp, const Tally& now, OpenRegions& open) const {
  if (open.depths.empty()) {
    open.depths.resize(sums_.size());
  }
  ++open.depths[region];
  OpenRegions::Call& call = calls.emplace_back();
  call.region = region;
  call.sp = sp;
  call.start.instructions = now.instructions;
  call.start.cycles = now.cycles;
  return call;
}

void RegionSums::finish(const OpenRegions::Call& call, const Tally& now, OpenRegions& open) {
  Sum& sum = sums_[call.region];
  RegionTotals& totals = sum.totals;
  const std::uint64_t cycles = now.cycles - call.start.cycles;
  totals.calls += 1 + call.reentries;
  totals.min_cycles = std::min(totals.min_cycles, cycles - call.last_delay);
  totals.max_cycles = std::max(totals.max_cycles, cycles);
  sum.cycles_of_all_calls +=
      static_cast<double>(cycles) * static_cast<double>(1 + call.reentries) - call.reentry_delays;
  if (--open.depths[call.region] == 0) {
    totals.instructions += now.instructions - call.start.instructions;
    totals.cycles += cycles;
  }
}

void RegionSums::abandon(const OpenRegions::Call& call, const Tally& now, OpenRegions& open) {
  ++sums_[call.region].abandoned;
  finish(call, now, open);
}

std::map<std::string, RegionTotals> RegionSums::totals() const {
  std::map<std::string, RegionTotals> named;
  for (const auto& [name, number] : numbers_) {
    const Sum& sum = sums_[number];
    RegionTotals& totals = named[name];
    if (sum.totals.calls != 0) {
      totals = sum.totals;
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
