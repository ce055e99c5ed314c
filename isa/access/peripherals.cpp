#include "srsim/isa/access/peripherals.hpp"

#include <fmt/core.h>

namespace srsim {
namespace {

bool is_private(std::uint32_t address) { return address >> 20 == 0xE00; }

bool is_bit_alias(std::uint32_t address) {
  return address >> 25 == 0x22000000 >> 25 || address >> 25 == 0x42000000 >> 25;
}

/// The aligned item of `size` bytes that holds the bit.
std::uint32_t bit_holder(std::uint32_t alias, unsigned size) {
  return ((alias & 0xF0000000) | (alias >> 5 & 0xFFFFF)) & ~(size - 1);
}

unsigned bit_number(std::uint32_t alias, unsigned size) { return alias / 4 % (8 * size); }

std::uint32_t low_bytes(unsigned size) { return ~0U >> (32 - 8 * size); }

void count_access(DeviceTotals& totals, const Transfer& transfer, std::uint32_t stall) {
  ++(transfer.is_write ? totals.writes : totals.reads);
  totals.stall_cycles += stall;
}

}  // namespace

Peripherals::Peripherals(Bus& bus, const Cpu& cpu, Scs& scs, Console& console, Warnings& warnings,
                         Tracer& tracer)
    : bus_(bus),
      devices_(bus.devices()),
      cpu_(cpu),
      warnings_(warnings),
      tracer_(tracer),
      itm_(console),
      dwt_(warnings, scs.control.demcr),
      core_devices_{&itm_, &dwt_, &scs},
      device_totals_(devices_.size()) {}

std::optional<std::size_t> Peripherals::core_device_at(std::uint32_t address) {
  switch (address >> 12) {
    case 0xE0000:
      return 0;
    case 0xE0001:
      return 1;
    case 0xE000E:
      return 2;
    default:
      return std::nullopt;
  }
}

bool Peripherals::decodes(std::uint32_t address) {
  if (bus_.find_device(address) != nullptr || is_private(address)) {
    return true;
  }
  const std::uint32_t holder = bit_holder(address, 1);
  return is_bit_alias(address) &&
         (bus_.find_memory(holder) != nullptr || bus_.find_device(holder) != nullptr);
}

AccessResult Peripherals::fail(const Transfer& transfer, std::string_view device,
                               std::string_view cause) {
  error_ = fmt::format("bus error on a {}-byte {} {:#010x}: {}{}{}", transfer.size,
                       transfer.is_write ? "write to" : "read of", transfer.address, device,
                       device.empty() ? "" : ": ", cause);
  return {.error = error_.c_str()};
}

AccessResult Peripherals::perform(const Transfer& transfer) {
  if (MappedDevice* device = bus_.find_device(transfer.address)) {
    return access_device(*device, transfer);
  }
  if (is_private(transfer.address)) {
    return access_core(transfer);
  }
  return decodes(transfer.address) ? access_bit(transfer) : fail(transfer, "", "nothing is mapped");
}

AccessResult Peripherals::access_device(MappedDevice& device, const Transfer& transfer) {
  if (bus_.next_event() <= transfer.cycle) {
    bus_.run_events(transfer.cycle);
  }
  const std::uint32_t offset = transfer.address - device.spec.base;
  const AccessResult result =
      transfer.is_write
          ? device.instance->write(offset, transfer.size, transfer.value, transfer.cycle)
          : device.instance->read(offset, transfer.size, transfer.cycle);
  if (result.error != nullptr) {
    return fail(transfer, device.spec.name, result.error);
  }
  const std::uint32_t value = result.value & low_bytes(transfer.size);
  count_access(device_totals_[static_cast<std::size_t>(&device - devices_.data())], transfer,
               result.stall);
  if (tracer_.on()) {
    trace(device, transfer, value);
  }
  return {value, result.stall};
}

void Peripherals::trace(const MappedDevice& device, const Transfer& transfer, std::uint32_t value) {
  tracer_.record(transfer, value, device.spec.name, bus_.register_name(device, transfer.address),
                 tracer_.explains() ? device.instance->explain() : "");
}

AccessResult Peripherals::access_core(const Transfer& transfer) {
  const auto index = core_device_at(transfer.address);
  CoreDevice* device = index ? core_devices_[*index] : nullptr;
  const std::uint32_t offset = transfer.address & 0xFFC;
  const unsigned shift = transfer.address % 4 * 8;
  if ((device == nullptr || !device->is_public(offset)) && !cpu_.privileged()) {
    return fail(transfer, "", "the core's peripherals need privilege");
  }
  std::optional<std::uint32_t> word;
  if (device != nullptr && transfer.is_write) {
    const std::uint32_t lanes = low_bytes(transfer.size) << shift;
    if (device->write(offset, transfer.value << shift, lanes, transfer.cycle)) {
      word = 0;
    }
  } else if (device != nullptr) {
    word = device->peek(offset, transfer.cycle);
    device->was_read(offset, transfer.cycle);
  }
  if (!word) {
    const std::string name = device != nullptr ? device->name_at(offset) : "";
    warnings_.add(index ? kCoreDeviceNames[*index] : "",
                  fmt::format("the core's register {}{}at {:#010x} is not modelled: it reads 0 and "
                              "ignores writes",
                              name, name.empty() ? "" : " ", transfer.address & ~3U));
  }
  const std::uint32_t value = word.value_or(0) >> shift & low_bytes(transfer.size);
  if (index) {
    count_access(core_totals_[*index], transfer, 0);
    if (tracer_.on()) {
      tracer_.record(transfer, value, kCoreDeviceNames[*index], device->name_at(offset), "");
    }
  }
  return {value};
}

AccessResult Peripherals::access_bit(const Transfer& transfer) {
  Transfer whole = transfer;
  whole.address = bit_holder(transfer.address, transfer.size);
  const unsigned bit = bit_number(transfer.address, transfer.size);
  MappedDevice* device = bus_.find_device(whole.address);
  const auto access = [&](bool is_write) {
    whole.is_write = is_write;
    if (device != nullptr) {
      return access_device(*device, whole);
    }
    const MappedMemory* memory = bus_.find_memory(whole.address);
    if (memory == nullptr || !(is_write ? memory->spec.writable : memory->spec.readable)) {
      return fail(whole, "", "the map does not allow it");
    }
    const std::span bytes(reinterpret_cast<std::uint8_t*>(&whole.value), whole.size);
    is_write ? bus_.write_memory(whole.address, bytes) : bus_.read_memory(whole.address, bytes);
    return AccessResult{whole.value, memory->spec.wait_states};
  };
  const AccessResult read = access(false);
  if (read.error != nullptr || !transfer.is_write) {
    return {read.value >> bit & 1, read.stall, read.error};
  }
  whole.value = (read.value & ~(1U << bit)) | (transfer.value & 1) << bit;
  whole.cycle += read.stall;
  AccessResult written = access(true);
  written.stall += read.stall;
  return written;
}

std::optional<std::uint32_t> Peripherals::peek(std::uint32_t address, unsigned size,
                                               std::uint64_t cycle) {
  if (const MappedDevice* device = bus_.find_device(address)) {
    return device->instance->peek(address - device->spec.base, size);
  }
  if (const auto index = core_device_at(address)) {
    const std::uint32_t word = core_devices_[*index]->peek(address & 0xFFC, cycle).value_or(0);
    return word >> address % 4 * 8 & low_bytes(size);
  }
  if (!is_bit_alias(address)) {
    return std::nullopt;
  }
  std::uint32_t value = 0;
  const std::uint32_t holder = bit_holder(address, size);
  const auto whole = bus_.read_memory(holder, {reinterpret_cast<std::uint8_t*>(&value), size})
                         ? value
                         : peek(holder, size, cycle);
  return whole ? std::optional(*whole >> bit_number(address, size) & 1) : std::nullopt;
}

bool Peripherals::poke(std::uint32_t address, unsigned size, std::uint32_t value,
                       std::uint64_t cycle) {
  if (MappedDevice* device = bus_.find_device(address)) {
    return device->instance->write(address - device->spec.base, size, value, cycle).error ==
           nullptr;
  }
  const auto index = core_device_at(address);
  const unsigned shift = address % 4 * 8;
  return index && core_devices_[*index]->write(address & 0xFFC, value << shift,
                                               low_bytes(size) << shift, cycle);
}

std::map<std::string, DeviceTotals> Peripherals::totals() const {
  std::map<std::string, DeviceTotals> named;
  for (std::size_t i = 0; i < devices_.size(); ++i) {
    named[devices_[i].spec.name] = device_totals_[i];
  }
  for (std::size_t i = 0; i < core_totals_.size(); ++i) {
    if (core_totals_[i].reads + core_totals_[i].writes != 0) {
      named[std::string(kCoreDeviceNames[i])] = core_totals_[i];
    }
  }
  return named;
}

}  // namespace srsim
