#include "srsim/memmap/register_names.hpp"

#include <algorithm>

#include "srsim/memmap/core_ranges.hpp"
#include "srsim/memmap/svd/svd.hpp"

namespace srsim {
namespace {

constexpr std::uint32_t kWidestRegister = 8;

void add_vendor_registers(const DeviceSpec& device, const Svd& svd,
                          std::vector<NamedRegister>& registers) {
  const maps::AddressRange window{device.base, device.size};
  std::vector<const SvdPeripheral*> inside;
  for (const SvdPeripheral& peripheral : svd.peripherals) {
    if (window.overlaps({peripheral.base, peripheral.size}) &&
        std::ranges::any_of(peripheral.registers,
                            [&](const SvdRegister& each) { return window.holds(each.address); })) {
      inside.push_back(&peripheral);
    }
  }
  // In a stub that spans several peripherals, "CR" would not say whose.
  const bool is_one_peripheral = inside.size() == 1 && inside[0]->base == device.base;
  for (const SvdPeripheral* peripheral : inside) {
    const std::string prefix = is_one_peripheral ? "" : peripheral->name + ".";
    for (const SvdRegister& each : peripheral->registers) {
      if (window.holds(each.address)) {
        registers.push_back({each.address - device.base, each.size, prefix + each.name});
      }
    }
  }
}

}  // namespace

RegisterNames::RegisterNames(const DeviceSpec& device, const std::vector<RegisterInfo>& own,
                             const Svd* svd) {
  if (svd != nullptr) {
    add_vendor_registers(device, *svd, registers_);
  }
  std::vector<NamedRegister> declared;
  declared.reserve(own.size());
  for (const RegisterInfo& each : own) {
    declared.push_back({each.offset, 4, each.name});
  }
  registers_.insert(device.type == "stub" ? registers_.end() : registers_.begin(), declared.begin(),
                    declared.end());
  // The first at each offset stays.
  std::ranges::stable_sort(registers_, {}, &NamedRegister::offset);
  const auto same_offset = [](const NamedRegister& a, const NamedRegister& b) {
    return a.offset == b.offset;
  };
  registers_.erase(std::unique(registers_.begin(), registers_.end(), same_offset),
                   registers_.end());
}

std::string_view RegisterNames::find(std::uint32_t offset) const {
  auto at = std::ranges::upper_bound(registers_, offset, {}, &NamedRegister::offset);
  // A narrow register may lie within a wide one.
  while (at != registers_.begin() && offset - (--at)->offset < kWidestRegister) {
    if (offset - at->offset < at->size) {
      return at->name;
    }
  }
  return {};
}

}  // namespace srsim
