// What the host pays for a cache, beside the same map with no wait states.

#include <fmt/core.h>

#include <sstream>

#include "measure.hpp"

namespace srsim::bench {
namespace {

/// The default map's code memory, with these keys.
test::Command code_with(const std::vector<std::string>& keys) {
  test::Command options;
  for (const std::string& key : keys) {
    options.insert(options.end(), {"--set", "code." + key});
  }
  return options;
}

double percent_missed(const test::Finished& run) {
  std::string row = run.err.substr(run.err.rfind(" fetches "));
  std::erase(row, ',');
  std::string title;
  double hits = 0;
  double misses = 0;
  std::istringstream(row) >> title >> hits >> misses;
  return 100 * misses / (hits + misses);
}

}  // namespace

std::string flash_head() {
  return "| program | fetches that miss, STM32F407 | CC2652 | ratio, flash as the STM32F407's "
         "| as the CC2652's |\n|---|--:|--:|--:|--:|\n";
}

Row on_cached_flash(const std::string& name, const Guest& guest) {
  return {name, [=](const Rig& rig) {
            const auto beside_ram = [&](const std::vector<std::string>& keys) {
              return rig.side_by_side([&] { return rig.run(guest, code_with(keys)); },
                                      [&] { return rig.run(guest, code_with({keys.front()})); });
            };
            const Pairing st = beside_ram({"fetch_bus=icode", "wait_states=5", "read_width=16",
                                           "prefetch=on", "cache_size=1K", "data_cache_size=128"});
            const Pairing ti = beside_ram({"bus=code", "wait_states=2", "read_width=16",
                                           "cache_size=8K", "cache_line=8", "cache_ways=4",
                                           "cache_replacement=random", "cache_lookup=1"});
            fmt::print("| {} | {:.1f}% | {:.1f}% | {} | {} |\n", name, percent_missed(st.first),
                       percent_missed(ti.first), st.ratio.text(), ti.ratio.text());
            return std::vector{st.ratio.median, ti.ratio.median};
          }};
}

Table table_of_flash() {
  return {
      flash_head(),
      {on_cached_flash("flash-harmonic", bundled("flash/harmonic", {"impl=soft", "terms=20M"})),
       on_cached_flash("flash-harmonic-accel",
                       bundled("flash/harmonic", {"impl=accel", "terms=20M"})),
       on_cached_flash("flash-neuron", bundled("flash/izhikevich", {"impl=soft", "spikes=3000"})),
       on_cached_flash("flash-neuron-accel",
                       bundled("flash/izhikevich", {"impl=accel", "spikes=1000"}))}};
}

}  // namespace srsim::bench
