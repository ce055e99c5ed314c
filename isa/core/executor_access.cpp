// The executor's handling of loads and stores.

#include <bit>

#include "srsim/isa/core/executor.hpp"
#include "srsim/isa/core/parts.hpp"
#include "srsim/isa/count/traits.hpp"

namespace srsim {

bool Executor::observe_access(Block& block, const std::uint32_t* registers) {
  const Instruction& instruction = block.last();
  const std::uint32_t address = lowest_address(instruction.memory, registers);
  if (address == block.device_address) {
    access_exit_ = &parts_.tariff.exit(block, AccessCheck::kDeviceVariant, {.device = true});
  } else if (!examine_access(block, address)) {
    return false;
  }
  accessor_ = &instruction;
  access_address_ = address;
  charge(*access_exit_);
  // A device may refuse a transfer after registers have changed.
  for (unsigned left = instruction.registers_written & 0x7FFFU; left != 0; left &= left - 1) {
    const auto number = static_cast<unsigned>(std::countr_zero(left));
    registers_before_[number] = registers[number];
  }
  return true;
}

bool Executor::examine_access(Block& block, std::uint32_t address) {
  const MemoryOperand& access = block.last().memory;
  const std::uint32_t size = std::uint32_t{access.beats} * access.beat_size;
  const std::size_t before = block.instructions.size() - 1;
  if (parts_.stops.at_access(address, size, access.is_store,
                             parts_.run.meter.instructions() + before)) {
    parts_.activity.spend_on_prefix(block, before);
    return false;
  }
  AccessCheck& check = parts_.access_check;
  Outcome outcome;
  if (!check.examine(access, address, outcome)) {
    return charge_and_fault(block, check.fault());
  }
  if (block.windowed && !outcome.device && !block.single) {
    open_window(block, address);
  }
  access_exit_ = &parts_.tariff.exit(block, check.variant(outcome), outcome);
  const bool device_alone = outcome.device && parts_.bus.find_memory(address) == nullptr &&
                            parts_.bus.find_memory(address + size - 1) == nullptr;
  if (device_alone && block.windowed) {
    block.device_address = address;
  } else if (access.is_store && !device_alone) {
    parts_.blocks.overwrite(address, size);
  }
  return true;
}

void Executor::open_window(Block& block, std::uint32_t address) {
  const MemoryOperand& access = block.last().memory;
  const MemorySpec& memory = parts_.bus.find_memory(address)->spec;
  std::array<std::size_t, 4> variants{};
  for (unsigned low_bits = 0; low_bits < variants.size(); ++low_bits) {
    const Outcome outcome{
        .misalignment = static_cast<std::uint8_t>(low_bits & (access.beat_size - 1U)),
        .data_wait_states = static_cast<std::uint16_t>(memory.wait_states)};
    variants[low_bits] = parts_.access_check.variant(outcome);
    parts_.tariff.exit(block, variants[low_bits], outcome);
  }
  for (std::size_t low_bits = 0; low_bits < variants.size(); ++low_bits) {
    block.hot().window_exits[low_bits] = &block.entry().exits[Tariff::kNotExecuted];
    block.hot().window_exits[low_bits + 4] = &block.entry().exits[variants[low_bits]];
  }
  block.hot().window_base = memory.base;
  block.hot().window_size = memory.size - std::uint32_t{access.beats} * access.beat_size + 1;
}

bool Executor::transfer(std::uint32_t address, unsigned size, bool is_write, std::uint32_t& value) {
  if (trap_ || accessor_ == nullptr) {
    return false;
  }
  Meter& meter = parts_.run.meter;
  const std::uint32_t beat = (address - access_address_) / 4 % 64;
  const std::uint64_t cycle =
      meter.cycles() + beat - static_cast<std::uint64_t>(access_exit_->cycles_after_access);
  parts_.warnings.set_pc(accessor_->address);
  const AccessResult result =
      parts_.peripherals.perform({accessor_, cycle, address, size, is_write, value});
  if (result.error != nullptr) {
    return trap_bus_error(address, result.error);
  }
  if (result.stall != 0) {
    parts_.activity.read_journal();
    meter.add({0, result.stall});
    access_exit_->stall_cycles += result.stall;
  }
  value = result.value;
  return true;
}

bool Executor::trap_bus_error(std::uint32_t address, const char* cause) {
  trap_ = {Trap::Kind::kFault, *accessor_, {FaultKind::kData, cause, address}, registers_before_};
  parts_.run.leave_engine();
  return false;
}

}  // namespace srsim
