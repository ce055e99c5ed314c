#include "srsim/isa/access/access_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/isa/count/tariff.hpp"

namespace srsim {

AccessCheck::AccessCheck(const Bus& bus, Peripherals& peripherals, const SystemControl& control)
    : bus_(bus), peripherals_(peripherals), control_(control) {
  for (const MappedMemory& memory : bus.memories()) {
    must_see_all_ = must_see_all_ || memory.spec.wait_states != 0 || !memory.spec.readable;
    if (std::ranges::count(wait_states_, memory.spec.wait_states) == 0) {
      wait_states_.push_back(memory.spec.wait_states);
    }
  }
}

std::size_t AccessCheck::variant(const Outcome& outcome) const {
  const auto waits = std::ranges::find(wait_states_, outcome.data_wait_states);
  const std::size_t kind = outcome.device              ? kDeviceVariant
                           : outcome.misalignment != 0 ? kDeviceVariant + outcome.misalignment
                                                       : Tariff::kUsual;
  return kind + 5 * static_cast<std::size_t>(waits - wait_states_.begin());
}

bool AccessCheck::refuse(FaultKind kind, const MemoryOperand& access, std::uint32_t address,
                         std::string_view reason) {
  fault_ = {kind,
            fmt::format("{}-byte {} {:#010x}, {}", access.beat_size,
                        access.is_store ? "write to" : "read of", address, reason),
            address};
  return false;
}

bool AccessCheck::allow(const MappedMemory& memory, const MemoryOperand& access,
                        std::uint32_t address, Outcome& outcome) {
  const MemorySpec& spec = memory.spec;
  outcome.data_wait_states =
      std::max(outcome.data_wait_states, static_cast<std::uint16_t>(spec.wait_states));
  return (access.is_store ? spec.writable : spec.readable) ||
         refuse(FaultKind::kData, access, address,
                fmt::format("in '{}', which is not {}", spec.name,
                            access.is_store ? "writable" : "readable"));
}

bool AccessCheck::examine(const MemoryOperand& access, std::uint32_t address, Outcome& outcome) {
  outcome.misalignment = static_cast<std::uint8_t>(address & (access.beat_size - 1U));
  if (outcome.misalignment != 0 &&
      (access.must_align || (control_.ccr & SystemControl::kTrapUnaligned) != 0)) {
    return refuse(FaultKind::kUnaligned, access, address, "which is not aligned");
  }
  const std::uint32_t size = std::uint32_t{access.beats} * access.beat_size;
  for (std::uint32_t done = 0; done < size;) {
    const std::uint32_t next = address + done;
    if (const MappedMemory* memory = bus_.find_memory(next)) {
      if (!allow(*memory, access, next, outcome)) {
        return false;
      }
      done += std::min(size, memory->spec.base + memory->spec.size - next);
    } else if (!peripherals_.decodes(next)) {
      return refuse(FaultKind::kData, access, next, "which is unmapped");
    } else if (outcome.misalignment != 0) {
      return refuse(FaultKind::kData, access, address, "an unaligned access to a peripheral");
    } else {
      outcome.device = true;
      done += access.beat_size;
    }
  }
  return true;
}

}  // namespace srsim
