#include "srsim/isa/profile/regions.hpp"

#include <algorithm>
#include <set>
#include <tuple>

namespace srsim {
namespace {

auto innermost(std::vector<OpenRegions::Call>& calls, std::uint32_t region) {
  return std::find_if(calls.rbegin(), calls.rend(),
                      [&](const OpenRegions::Call& call) { return call.region == region; });
}

}  // namespace

Regions::Regions(const Program& program, Decoder& decoder,
                 const std::vector<std::string>& functions)
    : program_(program) {
  add_markers();
  // A marked region is counted anyway, and its name may be asked for.
  for (const std::string& name : functions) {
    if (!sums_.has(name)) {
      const elf::FunctionCode code = program.require_code(name);
      const std::uint32_t region = sums_.add(name);
      for (const Symbol* function : code.symbols) {
        add_function(*function, region);
      }
      add_copies(code.copies, region, decoder);
    }
  }
}

void Regions::add_function(const Symbol& function, std::uint32_t region) {
  ProbeSite& site = add_site(function.address);
  site.function = &function;
  site.entered.push_back(region);
}

std::uint32_t Regions::frame_region_of(const Symbol& function) {
  const auto [known, is_new] = frame_regions_.try_emplace(&function);
  if (is_new) {
    add_function(function, known->second = sums_.add(""));
  }
  return known->second;
}

void Regions::add_copies(const std::vector<const elf::InlinedCopy*>& copies, std::uint32_t region,
                         Decoder& decoder) {
  std::map<const Symbol*, std::vector<const elf::InlinedCopy*>> by_host;
  for (const elf::InlinedCopy* copy : copies) {
    std::set<const Symbol*> hosts;  // a cold part of a function has a symbol of its own
    for (const elf::FunctionBody::Range& range : copy->ranges) {
      if (const Symbol* host = program_.function_at(range.start);
          host != nullptr && hosts.insert(host).second) {
        by_host[host].push_back(copy);
      }
    }
  }
  for (const auto& [host, its_copies] : by_host) {
    const std::uint32_t frame_region = frame_region_of(*host);
    for (auto& [address, crossing] : inlined_.add(program_, decoder, *host, its_copies, region)) {
      ProbeSite& site = add_site(address);
      site.is_busy = site.is_busy || !crossing.entered.empty();
      site.frame_region = frame_region;
      site.crossings.push_back(std::move(crossing));
    }
  }
}

void Regions::add_markers() {
  std::set<std::tuple<const Symbol*, std::string, bool>> placed;
  for (const Marker& marker : program_.markers()) {
    placed.emplace(program_.function_at(marker.address), marker.name, marker.begins);
  }
  for (const Marker& marker : program_.markers()) {
    MarkerAction action{sums_.add(marker.name), marker.begins};
    const Symbol* function = program_.function_at(marker.address);
    if (function != nullptr && placed.contains({function, marker.name, !marker.begins})) {
      action.frame_region = frame_region_of(*function);
    }
    ProbeSite& site = add_site(marker.address);
    for (const MarkerAction& other : site.markers) {
      site.is_busy =
          site.is_busy || (other.region == action.region && other.begins != action.begins);
    }
    site.markers.push_back(action);
  }
}

Regions::ProbeSite& Regions::add_site(std::uint32_t address) {
  const auto [place, added] = site_numbers_.try_emplace(address, sites_.size());
  return added ? sites_.emplace_back(ProbeSite{address}) : sites_[place->second];
}

std::uint32_t Regions::site_number(std::uint32_t address) const {
  const auto found = site_numbers_.find(address);
  return found != site_numbers_.end() ? found->second : 0;
}

void Regions::note_branch(const Instruction& branch) {
  ProbeSite& site = sites_[branch.has_target ? site_number(branch.target) : 0];
  if (branch.role == Role::kJump && site.function != nullptr &&
      branch.address - branch.target < site.function->size) {
    site.is_loop = true;
  }
}

std::optional<Probe> Regions::probe_at(std::uint32_t address) const {
  const std::uint32_t number = site_number(address);
  if (number == 0) {
    return std::nullopt;
  }
  const ProbeSite& site = sites_[number];
  return Probe{number, !site.entered.empty(),
               !site.is_busy && (site.entered.empty() || site.is_loop)};
}

bool Regions::add_probe(std::uint32_t address) {
  const bool is_new = site_number(address) == 0;
  add_site(address);
  return is_new;
}

std::uint32_t Regions::add_busy_probe(std::uint32_t address) {
  add_site(address).is_busy = true;
  return site_number(address);
}

void Regions::arrive(std::uint32_t place, std::uint32_t sp, std::uint32_t lr, const Tally& now,
                     OpenRegions& open) {
  ProbeSite& site = sites_[place];
  while (!open.functions.empty() && open.functions.back().return_address == site.address &&
         open.functions.back().sp <= sp) {
    leave_function(now, open);
  }
  for (const std::uint32_t region : site.entered) {
    enter_function(site, region, sp, lr & ~1U, now, open);
  }
  for (InlinedRegions::Crossing& crossing : site.crossings) {
    const auto host = innermost(open.functions, site.frame_region);
    inlined_.cross(crossing, site.frame_region, host != open.functions.rend() ? host->sp : ~0U, now,
                   open);
  }
  for (const MarkerAction& marker : site.markers) {
    pass_marker(marker, sp, now, open);
  }
}

/// True if the two notes would open and close one call, and do nothing else.
bool Regions::is_whole_call(const Note& entry, const Note& exit, const OpenRegions& open) const {
  if (exit.sp != entry.sp || exit.place >= sites_.size() ||
      sites_[exit.place].address != (entry.value & ~1U)) {
    return false;
  }
  const auto only_enters = [this](const Note& note, std::size_t regions) {
    const ProbeSite& site = sites_[note.place];
    return site.entered.size() == regions && site.markers.empty() && site.crossings.empty();
  };
  const auto ends_with_it = [&](const OpenRegions::Call& marked) {
    return marked.frame != 0 && marked.frame <= entry.sp;
  };
  return only_enters(entry, 1) && only_enters(exit, 0) && open.inlined.empty() &&
         (open.functions.empty() || open.functions.back().sp > entry.sp) &&
         std::ranges::none_of(open.marked, ends_with_it);
}

std::size_t Regions::take_whole_calls(std::span<const Note> notes, const OpenRegions& open) {
  if (notes.size() < 2 || !is_whole_call(notes[0], notes[1], open)) {
    return 0;
  }
  const Note entry = notes[0];
  const std::uint32_t exit_place = notes[1].place;
  RegionTotals calls{.min_cycles = ~0ULL};
  const Note* next = notes.data();
  for (const Note* const last = &notes.back();
       next < last && next[0].place == entry.place && next[0].sp == entry.sp &&
       next[0].value == entry.value && next[1].place == exit_place && next[1].sp == entry.sp;
       next += 2) {
    const Tally length = meter::time_between(next[0].meter, next[1].meter);
    calls.instructions += length.instructions;
    calls.cycles += length.cycles;
    calls.min_cycles = std::min(calls.min_cycles, length.cycles);
    calls.max_cycles = std::max(calls.max_cycles, length.cycles);
  }
  const auto taken = static_cast<std::size_t>(next - notes.data());
  calls.calls = taken / 2;
  sums_.add_calls(sites_[entry.place].entered.front(), calls, open);
  return taken;
}

void Regions::enter_function(const ProbeSite& site, std::uint32_t region, std::uint32_t sp,
                             std::uint32_t return_address, const Tally& now, OpenRegions& open) {
  // GCC may inline a function's start, which then calls the rest: f.part.0.
  if (!open.inlined.empty() &&
      std::ranges::count(open.inlined, region, &OpenRegions::Call::region) != 0 &&
      site.function->linkage_name.find(".part.") != std::string::npos) {
    return;
  }
  // Calls that tail calls have left open share their SP and their return address.
  auto call = open.functions.rbegin();
  while (call != open.functions.rend() && call->sp <= sp && call->region != region) {
    ++call;
  }
  if (call != open.functions.rend() && call->sp <= sp) {
    if (call->sp == sp && call->return_address == return_address) {
      if (!site.is_loop) {
        ++call->reentries;
        call->last_delay = now.cycles - call->start.cycles;
        call->reentry_delays += static_cast<double>(call->last_delay);
      }
      return;
    }
    inlined_.leave(region, call->sp, now, open);
    sums_.finish(*call, now, open);
    open.functions.erase(std::next(call).base());
  }
  sums_.start(open.functions.emplace_back(), region, sp, now, open);
  open.functions.back().return_address = return_address;
}

void Regions::leave_function(const Tally& now, OpenRegions& open) {
  const OpenRegions::Call& function = open.functions.back();
  for (auto marked = open.marked.end();
       marked != open.marked.begin() && (--marked)->frame <= function.sp;) {
    if (marked->frame != 0) {
      sums_.abandon(*marked, now, open);
      marked = open.marked.erase(marked);
    }
  }
  if (!open.inlined.empty()) {
    inlined_.leave(function.region, function.sp, now, open);
  }
  sums_.finish(function, now, open);
  open.functions.pop_back();
}

void Regions::pass_marker(const MarkerAction& marker, std::uint32_t sp, const Tally& now,
                          OpenRegions& open) {
  const auto function = marker.frame_region != kNoRegion
                            ? innermost(open.functions, marker.frame_region)
                            : open.functions.rend();
  const std::uint32_t frame = function != open.functions.rend() ? function->sp : 0;
  const auto call = open.depths.empty() || open.depths[marker.region] == 0
                        ? open.marked.rend()
                        : innermost(open.marked, marker.region);
  const bool is_open = call != open.marked.rend();
  // A marker is a label, and a loop or a join may share its address. So a begin is ignored while
  // the region is open, and an end while it is not, unless another call opened it.
  const bool framed = is_open && frame != 0 && call->frame != 0;
  const bool in_a_callee = is_open && (framed ? frame < call->frame : sp < call->sp);
  if (marker.begins && (!is_open || in_a_callee)) {
    sums_.start(open.marked.emplace_back(), marker.region, sp, now, open);
    open.marked.back().frame = frame;
  } else if (!marker.begins && is_open && !(framed && in_a_callee)) {
    sums_.finish(*call, now, open);
    open.marked.erase(std::next(call).base());
  }
}

void Regions::unwind(std::uint32_t pc, std::uint32_t sp, const Tally& now, OpenRegions& open) {
  const Symbol* function = open.functions.empty() ? nullptr : program_.function_at(pc);
  const ProbeSite& site = sites_[function != nullptr ? site_number(function->address) : 0];
  // A function may load SP itself: to undo an alignment, or to set up its stack.
  while (!open.functions.empty() && open.functions.back().sp <= sp &&
         std::ranges::count(site.entered, open.functions.back().region) == 0) {
    leave_function(now, open);
  }
}

void Regions::close_all(const Tally& now, OpenRegions& open) {
  for (; !open.marked.empty(); open.marked.pop_back()) {
    sums_.abandon(open.marked.back(), now, open);
  }
  inlined_.leave_all(now, open);
  while (!open.functions.empty()) {
    leave_function(now, open);
  }
}

const RegionSums& Regions::finish() {
  inlined_.finish();
  return sums_;
}

}  // namespace srsim
