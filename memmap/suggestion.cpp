#include "srsim/memmap/suggestion.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "srsim/base/names.hpp"
#include "srsim/base/text.hpp"
#include "srsim/memmap/builtin/catalogue.hpp"
#include "srsim/memmap/quantities.hpp"
#include "srsim/memmap/read/text.hpp"
#include "srsim/memmap/svd/svd.hpp"

namespace srsim {
namespace maps {
namespace {

constexpr std::uint64_t kSuggestedMemoryBytes = 1 << 20;
/// An access this close behind a region is taken for a sign that the region is too small.
constexpr std::uint64_t kNearMissBytes = 64 << 10;

/// The unmapped stretch around the address, if it is unmapped.
std::optional<AddressRange> gap_around(const Map& map, std::uint32_t address) {
  std::vector<AddressRange> taken;
  for (const MemorySpec& memory : map.memory) {
    taken.push_back({memory.base, memory.size});
  }
  for (const DeviceSpec& device : map.devices) {
    taken.push_back({device.base, device.size});
  }
  for (const CoreRange& core : kCoreRanges) {
    taken.push_back(core.range);
  }
  std::uint64_t base = 0;
  std::uint64_t end = std::uint64_t{1} << 32;
  for (const AddressRange& range : taken) {
    if (range.holds(address)) {
      return std::nullopt;
    }
    base = range.end() <= address ? std::max(base, range.end()) : base;
    end = range.base > address ? std::min(end, range.base) : end;
  }
  return AddressRange{base, end - base};
}

/// As much of `wanted` as lies in the gap, in whole units.
AddressRange clipped(const AddressRange& wanted, const AddressRange& gap, std::uint64_t unit) {
  const std::uint64_t base = (std::max(wanted.base, gap.base) + unit - 1) / unit * unit;
  const std::uint64_t end = std::min(wanted.end(), gap.end()) / unit * unit;
  return {base, end > base ? end - base : 0};
}

AddressRange block_around(std::uint32_t address, std::uint64_t size) {
  return {address / size * size, size};
}

/// By the architecture's own map of the address space.
bool is_for_devices(std::uint32_t address) {
  return (address >= 0x40000000 && address < 0x60000000) || address >= 0xA0000000;
}

std::string unused_name(const Map& map, std::string name) {
  const auto has_name = [&](const auto& spec) { return same_name(spec.name, name); };
  while (std::ranges::any_of(map.memory, has_name) || std::ranges::any_of(map.devices, has_name) ||
         std::ranges::count(kCoreNames, name) != 0) {
    name += "_";
  }
  return name;
}

const SvdPeripheral* vendor_peripheral(const Map& map, std::uint32_t address) {
  if (!map.svd) {
    return nullptr;
  }
  const auto found = std::ranges::find_if(map.svd->peripherals, [&](const SvdPeripheral& each) {
    return AddressRange{each.base, each.size}.holds(address) && each.base % 4 == 0 &&
           is_plain_name(each.name + "__");
  });
  return found == map.svd->peripherals.end() ? nullptr : &*found;
}

std::string stub_entry(const Map& map, std::uint32_t address, const AddressRange& gap) {
  AddressRange wanted = block_around(address, kPageSize);
  std::string name = fmt::format("stub_{:08x}", wanted.base);
  if (const SvdPeripheral* peripheral = vendor_peripheral(map, address)) {
    wanted = {peripheral->base, (peripheral->size + 3) / 4 * 4};
    name = lower_case(peripheral->name);
  }
  const AddressRange range = clipped(wanted, gap, 4);
  return fmt::format("{{name: {}, type: stub, base: {}, size: {}}}", unused_name(map, name),
                     address_text(range.base), size_text(range.size));
}

/// "" if no whole page is free there.
std::string memory_entry(const Map& map, std::uint32_t address, const AddressRange& gap) {
  const AddressRange range = clipped(block_around(address, kSuggestedMemoryBytes), gap, kPageSize);
  if (!range.holds(address)) {
    return "";
  }
  return fmt::format("{{name: {}, base: {}, size: {}}}",
                     unused_name(map, fmt::format("ram_{:08x}", range.base)),
                     address_text(range.base), size_text(range.size));
}

std::string neighbour_note(const Map& map, std::uint32_t address, const AddressRange& gap) {
  for (const MemorySpec& memory : map.memory) {
    if (std::uint64_t{memory.base} + memory.size == gap.base &&
        address - gap.base < kNearMissBytes) {
      return fmt::format("The address is just past the end of '{}', which has {}.\n", memory.name,
                         size_text(memory.size));
    }
    if (memory.base == gap.end() && gap.end() - address <= kNearMissBytes) {
      return fmt::format("The address is just below '{}', as after a stack overflow.\n",
                         memory.name);
    }
  }
  return "";
}

}  // namespace
}  // namespace maps

std::string suggest_mapping(const Map& map, std::uint32_t address) {
  using namespace maps;
  const std::optional<AddressRange> gap = gap_around(map, address);
  if (!gap) {
    return "";
  }
  const bool is_device = is_for_devices(address) || vendor_peripheral(map, address) != nullptr;
  const std::string memory = is_device ? "" : memory_entry(map, address, *gap);
  const bool is_builtin = find_builtin_map(map.name) != nullptr;
  return fmt::format("{}If the chip has {} there, {}:\n{}  {}:\n    - {}",
                     neighbour_note(map, address, *gap), memory.empty() ? "a peripheral" : "memory",
                     is_builtin ? "save these lines as a file and pass it to --map"
                                : "add this entry to " + map.name,
                     is_builtin ? "  schema: 1\n  extends: " + map.name + "\n" : "",
                     memory.empty() ? "devices" : "memory",
                     memory.empty() ? stub_entry(map, address, *gap) : memory);
}

}  // namespace srsim
