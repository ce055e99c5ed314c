#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "srsim/isa/system/nvic.hpp"

namespace srsim {

/// A bit of CFSR. The last three have none there.
enum class FaultKind : std::uint64_t {
  kFetchForbidden = 1U << 0,
  kDataForbidden = 1U << 1,
  kUnstackingForbidden = 1U << 3,
  kStackingForbidden = 1U << 4,
  kLazySaveForbidden = 1U << 5,
  kFetch = 1U << 8,
  kData = 1U << 9,
  kUnstacking = 1U << 11,
  kStacking = 1U << 12,
  kLazySave = 1U << 13,
  kUndefinedInstruction = 1U << 16,
  kInvalidState = 1U << 17,
  kInvalidReturn = 1U << 18,
  kNoCoprocessor = 1U << 19,
  kUnaligned = 1U << 24,
  kDivisionByZero = 1U << 25,
  kBreakpoint = 1ULL << 32,
  kVectorRead = 1ULL << 33,
  kOther = 1ULL << 34,
};

struct Fault {
  FaultKind kind = FaultKind::kOther;
  std::string cause;
  std::optional<std::uint32_t> address{};

  /// The one that takes it, unless it is escalated.
  unsigned exception() const {
    return kind < FaultKind::kFetch                  ? kMemManage
           : kind < FaultKind::kUndefinedInstruction ? kBusFault
           : kind < FaultKind::kBreakpoint           ? kUsageFault
           : kind == FaultKind::kBreakpoint          ? kDebugMonitor
                                                     : kHardFault;
  }
};

/// "4-byte write to ADDRESS, REASON"
Fault access_fault(FaultKind kind, const MemoryOperand& access, std::uint32_t address,
                   std::string_view reason);

}  // namespace srsim
