#include "srsim/isa/profile/regions.hpp"

#include <algorithm>

namespace srsim {

Regions::Regions(const Program& program, const std::vector<std::string>& functions,
                 BlockStore& blocks)
    : program_(program), blocks_(blocks) {
  for (const std::string& name : functions) {
    if (numbers_.contains(name)) {
      continue;
    }
    // A marked region is counted anyway, and its name may be asked for.
    const auto is_it = [&](const Marker& marker) { return marker.name == name; };
    if (std::ranges::any_of(program.markers(), is_it)) {
      continue;
    }
    for (const Symbol* function : program.require_function(name)) {
      Site& site = add_site(function->address);
      blocks_.mark(function->address, Mark::kFunction);
      site.function = function;
      site.entered.push_back(region_named(name));
    }
  }
  for (const Marker& marker : program.markers()) {
    Site& site = add_site(marker.address);
    const std::uint32_t region = region_named(marker.name);
    site.turns =
        site.turns || std::ranges::count(site.markers, std::pair(region, !marker.begins)) != 0;
    site.markers.emplace_back(region, marker.begins);
  }
}

std::uint32_t Regions::region_named(const std::string& name) {
  const auto [place, added] = numbers_.try_emplace(name, regions_.size());
  if (added) {
    regions_.push_back({name});
  }
  return place->second;
}

Regions::Site& Regions::add_site(std::uint32_t address) {
  blocks_.mark(address, Mark::kProbe);
  const auto [place, added] = site_numbers_.try_emplace(address, sites_.size());
  return added ? sites_.emplace_back() : sites_[place->second];
}

std::uint32_t Regions::site_number(std::uint32_t address) const {
  const auto found = site_numbers_.find(address);
  return found != site_numbers_.end() ? found->second : 0;
}

void Regions::note_branch(const Instruction& branch) {
  Site& site = sites_[branch.has_target ? site_number(branch.target) : 0];
  if (branch.role == Role::kJump && site.function != nullptr &&
      branch.address - branch.target < site.function->size) {
    site.is_loop = true;
  }
}

OpenRegions::Call& Regions::start(std::vector<OpenRegions::Call>& calls, std::uint32_t region,
                                  std::uint32_t sp, const Tally& now, OpenRegions& open) {
  if (open.depths.empty()) {
    open.depths.resize(regions_.size());
  }
  ++open.depths[region];
  OpenRegions::Call& call = calls.emplace_back();
  call.region = region;
  call.sp = sp;
  call.start = now;
  return call;
}

void Regions::finish(const OpenRegions::Call& call, const Tally& now, OpenRegions& open) {
  Region& region = regions_[call.region];
  RegionTotals& totals = region.totals;
  const Tally spent = now - call.start;
  totals.min_cycles =
      totals.calls++ == 0 ? spent.cycles : std::min(totals.min_cycles, spent.cycles);
  totals.max_cycles = std::max(totals.max_cycles, spent.cycles);
  region.cycles_of_all_calls += static_cast<double>(spent.cycles);
  if (--open.depths[call.region] == 0) {
    totals.instructions += spent.instructions;
    totals.cycles += spent.cycles;
  }
}

void Regions::finish_innermost_function(const Tally& now, OpenRegions& open) {
  finish(open.functions.back(), now, open);
  open.functions.pop_back();
}

void Regions::arrive(Block& block, std::uint32_t sp, std::uint32_t lr, const Tally& now,
                     OpenRegions& open) {
  const std::uint32_t address = block.address();
  while (!open.functions.empty() && open.functions.back().return_address == address &&
         open.functions.back().sp <= sp) {
    finish_innermost_function(now, open);
  }
  if (block.region_site >= sites_.size()) {
    block.region_site = site_number(address);
  }
  const Site& site = sites_[block.region_site];
  enter_function(site, sp, lr, now, open);
  for (const auto& [region, begins] : site.markers) {
    pass_marker(region, begins, sp, now, open);
  }
  if (!site.turns && (site.entered.empty() || site.is_loop)) {
    block.idle_repeat = Journal::probe_key(address, 0);
  }
}

void Regions::enter_function(const Site& site, std::uint32_t sp, std::uint32_t lr, const Tally& now,
                             OpenRegions& open) {
  const std::uint32_t return_address = lr & ~1U;
  for (const std::uint32_t region : site.entered) {
    // Calls that tail calls have left open share their SP and their return address.
    auto call = open.functions.rbegin();
    while (call != open.functions.rend() && call->sp <= sp && call->region != region) {
      ++call;
    }
    if (call != open.functions.rend() && call->sp <= sp) {
      if (site.is_loop && call->sp == sp && call->return_address == return_address) {
        continue;
      }
      finish(*call, now, open);
      open.functions.erase(std::next(call).base());
    }
    start(open.functions, region, sp, now, open).return_address = return_address;
  }
}

void Regions::pass_marker(std::uint32_t region, bool begins, std::uint32_t sp, const Tally& now,
                          OpenRegions& open) {
  const auto call = std::find_if(open.marked.rbegin(), open.marked.rend(),
                                 [&](const OpenRegions::Call& it) { return it.region == region; });
  const bool is_open = call != open.marked.rend();
  // A marker is a label, and a loop or a join may share its address. Only recursion begins a
  // region that is open.
  if (begins && (!is_open || sp < call->sp)) {
    start(open.marked, region, sp, now, open);
  } else if (!begins && is_open) {
    finish(*call, now, open);
    open.marked.erase(std::next(call).base());
  }
}

void Regions::unwind(std::uint32_t pc, std::uint32_t sp, const Tally& now, OpenRegions& open) {
  const Symbol* function = open.functions.empty() ? nullptr : program_.function_at(pc);
  const Site& site = sites_[function != nullptr ? site_number(function->address) : 0];
  while (!open.functions.empty() && open.functions.back().sp <= sp) {
    // A function may load SP itself: to undo an alignment, or to set up its stack.
    const std::uint32_t region = open.functions.back().region;
    if (std::ranges::count(site.entered, region) != 0) {
      return;
    }
    finish_innermost_function(now, open);
  }
}

void Regions::close_all(const Tally& now, OpenRegions& open) {
  for (auto* calls : {&open.functions, &open.marked}) {
    for (; !calls->empty(); calls->pop_back()) {
      finish(calls->back(), now, open);
    }
  }
}

std::map<std::string, RegionTotals> Regions::totals() const {
  std::map<std::string, RegionTotals> named;
  for (const Region& region : regions_) {
    RegionTotals& totals = named[region.name] = region.totals;
    totals.mean_cycles =
        totals.calls == 0 ? 0 : region.cycles_of_all_calls / static_cast<double>(totals.calls);
  }
  return named;
}

}  // namespace srsim
