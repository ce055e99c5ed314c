// The bus's transfers: from an address to a memory, a device, or one bit of either.

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "srsim/memmap/bus.hpp"
#include "srsim/memmap/core_ranges.hpp"
#include "srsim/memmap/register_path.hpp"
#include "srsim/plugin/host/guard.hpp"

namespace srsim {
namespace {

bool is_bit_alias(std::uint32_t address) {
  return maps::kSramBitBand.holds(address) || maps::kPeripheralBitBand.holds(address);
}

/// The aligned item of `size` bytes that holds the bit.
std::uint32_t bit_holder(std::uint32_t alias, unsigned size) {
  return ((alias & 0xF0000000) | (alias >> 5 & 0xFFFFF)) & ~(size - 1);
}

unsigned bit_number(std::uint32_t alias, unsigned size) { return alias / 4 % (8 * size); }

std::span<std::uint8_t> low_bytes_of(std::uint32_t& value, unsigned size) {
  return {reinterpret_cast<std::uint8_t*>(&value), size};
}

}  // namespace

Target Bus::route(std::uint32_t address) {
  if (const MappedMemory* memory = find_memory(address)) {
    return memory;
  }
  if (MappedDevice* device = find_device(address)) {
    return device;
  }
  if (is_bit_alias(address) && !std::holds_alternative<Unmapped>(route(bit_holder(address, 1)))) {
    return BitBandAlias{};
  }
  return Unmapped{};
}

AccessResult Bus::refuse(const Transfer& transfer, std::string_view device,
                         std::string_view cause) {
  error_ = fmt::format("bus error on a {}-byte {} {:#010x}: {}{}{}", transfer.size,
                       transfer.is_write ? "write to" : "read of", transfer.address, device,
                       device.empty() ? "" : ": ", cause);
  return {.error = error_.c_str()};
}

AccessResult Bus::transfer(const Transfer& transfer) {
  const Target target = route(transfer.address);
  if (MappedDevice* const* device = std::get_if<MappedDevice*>(&target)) {
    return transfer_to(**device, transfer, (*device)->instance->site_at(transfer.pc));
  }
  if (const MappedMemory* const* memory = std::get_if<const MappedMemory*>(&target)) {
    return transfer_to(**memory, transfer);
  }
  return std::holds_alternative<BitBandAlias>(target) ? transfer_bit(transfer)
                                                      : refuse(transfer, "", "nothing is mapped");
}

AccessResult Bus::transfer_to(const MappedMemory& memory, const Transfer& transfer) {
  std::uint32_t value = transfer.is_write ? transfer.value : 0;
  const auto move = [&](std::uint32_t address, std::span<std::uint8_t> bytes) {
    return transfer.is_write ? write_memory(address, bytes) : read_memory(address, bytes);
  };
  // An unaligned transfer at the top of the address space goes on at 0.
  const std::span bytes = low_bytes_of(value, transfer.size);
  const unsigned before_wrap = std::min(transfer.size - 1, ~transfer.address) + 1;
  const bool done = (transfer.is_write ? memory.spec.writable : memory.spec.readable) &&
                    move(transfer.address, bytes.first(before_wrap)) &&
                    (before_wrap == transfer.size || move(0, bytes.subspan(before_wrap)));
  return done ? AccessResult{value} : refuse(transfer, "", "the map does not allow it");
}

AccessResult Bus::transfer_to(MappedDevice& device, const Transfer& transfer, srsim_site* site) {
  const std::uint32_t offset = transfer.address - device.spec.base;
  if (device.is_in_core()) {
    if (!device.admits(transfer)) {
      return refuse(transfer, "", "the core's peripherals need privilege");
    }
  } else if (next_event_ <= transfer.cycle) {
    run_events(transfer.cycle);
  }
  const AccessResult result =
      transfer.is_write
          ? device.instance->write(offset, transfer.size, transfer.value, transfer.cycle, site)
          : device.instance->read(offset, transfer.size, transfer.cycle, site);
  if (result.error != nullptr) {
    report_actions(transfer.cycle);
    return refuse(transfer, device.spec.name, result.error);
  }
  ++(transfer.is_write ? device.writes : device.reads);
  device.stall_cycles += result.stall;
  for (const TransferWatcher& watcher : transfer_watchers_) {
    Transfer done = transfer;
    done.value = transfer.is_write ? transfer.value : result.value;
    watcher(device, done);
  }
  if (!actions_.empty()) {
    report_actions(transfer.cycle);
  }
  return result;
}

AccessResult Bus::transfer_bit(const Transfer& alias) {
  Transfer whole{alias.cycle, bit_holder(alias.address, alias.size), alias.size};
  whole.pc = alias.pc;
  const unsigned bit = bit_number(alias.address, alias.size);
  // The instruction was priced as one that reaches a device, so a memory's wait states are stalls.
  const MappedMemory* memory = find_memory(whole.address);
  const unsigned wait_states =
      memory != nullptr ? memories()[memory->timed_as].switches.wait_states : 0;
  AccessResult read = transfer(whole);
  read.stall += wait_states;
  if (read.error != nullptr || !alias.is_write) {
    return {read.value >> bit & 1, read.stall, read.error};
  }
  whole.is_write = true;
  whole.value = (read.value & ~(1U << bit)) | (alias.value & 1) << bit;
  whole.cycle += read.stall;
  AccessResult written = transfer(whole);
  written.stall += read.stall + wait_states;
  return written;
}

std::optional<std::uint32_t> Bus::peek(std::uint32_t address, unsigned size, std::uint64_t cycle) {
  if (std::uint32_t value = 0; read_memory(address, low_bytes_of(value, size))) {
    return value;
  }
  if (const MappedDevice* device = find_device(address)) {
    return device->instance->peek(address - device->spec.base, size, cycle);
  }
  const auto whole =
      is_bit_alias(address) ? peek(bit_holder(address, size), size, cycle) : std::nullopt;
  return whole ? std::optional(*whole >> bit_number(address, size) & 1) : std::nullopt;
}

bool Bus::poke(const Transfer& transfer) {
  if (MappedDevice* device = find_device(transfer.address)) {
    const std::uint32_t offset = transfer.address - device->spec.base;
    const AccessResult result =
        device->instance->write(offset, transfer.size, transfer.value, transfer.cycle);
    report_actions(transfer.cycle);
    return result.error == nullptr;
  }
  std::uint32_t value = transfer.value;
  return write_memory(transfer.address, low_bytes_of(value, transfer.size));
}

RegisterPath::RegisterPath(Bus& bus, MappedDevice& device, std::uint32_t address, unsigned size,
                           bool is_write, std::uint32_t pc)
    : access{sizeof(srsim_access),        address - device.spec.base, size, 0, 0, 0,
             device.instance->site_at(pc)},
      count(is_write ? &device.writes : &device.reads),
      bus_(&bus),
      device_(&device),
      is_write_(is_write) {
  if (!device.is_in_core() && bus.transfer_watchers_.empty()) {
    if (const srsim_handler* bound = device.instance->bind(access.offset, size, is_write)) {
      handler = *bound;
      is_guarded = !device.spec.device_type().library().empty() && guard::is_on();
    }
  }
}

Transfer RegisterPath::describe() const {
  return {access.cycle, address(), access.size, is_write_, access.value};
}

AccessResult RegisterPath::transfer() {
  const AccessResult result = bus_->transfer_to(*device_, describe(), access.site);
  access.value = result.value;
  return result;
}

AccessResult RegisterPath::give_up() {
  return bus_->refuse(describe(), device_->spec.name,
                      device_->instance->give_up_handler(is_write_));
}

AccessResult RegisterPath::conclude(const char* error) {
  const std::uint32_t stall = std::exchange(access.stall, 0);
  if (error != nullptr) {
    --*count;
    return bus_->refuse(describe(), device_->spec.name, error);
  }
  device_->stall_cycles += stall;
  return {access.value, stall};
}

}  // namespace srsim
