#include "srsim/isa/system/fault.hpp"

#include <fmt/core.h>

namespace srsim {

Fault access_fault(FaultKind kind, const MemoryOperand& access, std::uint32_t address,
                   std::string_view reason) {
  return {kind,
          fmt::format("{}-byte {} {:#010x}, {}", access.beat_size,
                      access.is_store ? "write to" : "read of", address, reason),
          address};
}

}  // namespace srsim
