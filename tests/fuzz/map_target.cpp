#include <algorithm>
#include <utility>
#include <vector>

#include "fuzz/targets.hpp"
#include "isa/elf/quiet_host.hpp"
#include "srsim/memmap/map.hpp"
#include "srsim/memmap/svd/svd.hpp"

namespace srsim::fuzz {

/// After a line "--set", each line is an override. What is accepted must make a machine.
void read_map(std::string_view input) {
  if (input.starts_with("<device")) {
    parse_svd(input, "fuzz.svd");
    return;
  }
  constexpr std::string_view kDivider = "\n--set\n";
  MapOptions options;
  const std::size_t divider = std::min(input.find(kDivider), input.size());
  for (std::size_t at = divider + kDivider.size(); at < input.size();) {
    at += options.overrides.emplace_back(input.substr(at, input.find('\n', at) - at)).size() + 1;
  }
  const Map map = parse_map(input.substr(0, divider), "fuzz.yaml", options);

  std::vector<std::pair<std::uint64_t, std::uint64_t>> ranges;
  for (const MemorySpec& memory : map.memory) {
    require(memory.base % kPageSize == 0 && memory.size % kPageSize == 0, "memory is whole pages");
    ranges.emplace_back(memory.base, memory.size);
  }
  for (const DeviceSpec& device : map.devices) {
    ranges.emplace_back(device.base, device.size);
  }
  std::sort(ranges.begin(), ranges.end());
  std::uint64_t end = 0;
  for (const auto& [base, size] : ranges) {
    require(base >= end && size != 0, "nothing overlaps or is empty");
    end = base + size;
  }
  require(end <= std::uint64_t{1} << 32, "everything has a 32-bit address");
  require(map.cpu.clock_hz != 0, "the clock runs");

  test::QuietHost host;
  const Bus bus(map, 1, host);
}

}  // namespace srsim::fuzz
