#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "srsim/isa/system/nvic.hpp"

namespace srsim {

/// A bit of CFSR; kBreakpoint has none.
enum class FaultKind : std::uint32_t {
  kBreakpoint = 0,
  kFetchForbidden = 1U << 0,
  kFetch = 1U << 8,
  kData = 1U << 9,
  kUnstacking = 1U << 11,
  kStacking = 1U << 12,
  kUndefinedInstruction = 1U << 16,
  kInvalidState = 1U << 17,
  kInvalidReturn = 1U << 18,
  kNoCoprocessor = 1U << 19,
  kUnaligned = 1U << 24,
  kDivisionByZero = 1U << 25,
};

struct Fault {
  FaultKind kind = FaultKind::kBreakpoint;
  std::string cause;
  std::optional<std::uint32_t> address{};

  unsigned exception() const {
    const auto bit = static_cast<std::uint32_t>(kind);
    return bit == 0        ? kHardFault
           : bit < 0x100   ? kMemManage
           : bit < 0x10000 ? kBusFault
                           : kUsageFault;
  }
};

}  // namespace srsim
