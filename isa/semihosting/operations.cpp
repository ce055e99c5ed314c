#include "srsim/isa/semihosting/operations.hpp"

#include <fmt/core.h>

#include <array>
#include <string_view>
#include <utility>

namespace srsim::semihosting {
namespace {

using NamedNumber = std::pair<std::uint32_t, std::string_view>;

constexpr auto kOperationNames = std::to_array<NamedNumber>({
    {kOpen, "OPEN"},
    {kWriteChar, "WRITEC"},
    {kWriteText, "WRITE0"},
    {kClose, "CLOSE"},
    {kWrite, "WRITE"},
    {kRead, "READ"},
    {kIsError, "ISERROR"},
    {kIsTty, "ISTTY"},
    {kSeek, "SEEK"},
    {kFileLength, "FLEN"},
    {kTemporaryName, "TMPNAM"},
    {kRemove, "REMOVE"},
    {kRename, "RENAME"},
    {kSystem, "SYSTEM"},
    {kGetCommandLine, "GET_CMDLINE"},
    {kHeapInfo, "HEAPINFO"},
    {kExitExtended, "EXIT_EXTENDED"},
    {kElapsed, "ELAPSED"},
});

constexpr auto kReasonNames = std::to_array<NamedNumber>({
    {0x20000, "BranchThroughZero"},
    {0x20001, "UndefinedInstr"},
    {0x20002, "SoftwareInterrupt"},
    {0x20003, "PrefetchAbort"},
    {0x20004, "DataAbort"},
    {0x20005, "AddressException"},
    {0x20006, "IRQ"},
    {0x20007, "FIQ"},
    {0x20020, "BreakPoint"},
    {0x20021, "WatchPoint"},
    {0x20022, "StepComplete"},
    {0x20023, "RunTimeErrorUnknown"},
    {0x20024, "InternalError"},
    {0x20025, "UserInterruption"},
    {0x20027, "StackOverflow"},
    {0x20028, "DivisionByZero"},
    {0x20029, "OSSpecific"},
});

template <std::size_t Size>
std::string name_of(std::uint32_t number, const std::array<NamedNumber, Size>& names,
                    std::string_view prefix, std::string_view kind) {
  for (const auto& [known, name] : names) {
    if (known == number) {
      return fmt::format("{}{}", prefix, name);
    }
  }
  return fmt::format("{} {:#x}", kind, number);
}

}  // namespace

std::string operation_name(std::uint32_t operation) {
  return name_of(operation, kOperationNames, "SYS_", "operation");
}

std::string exit_reason_name(std::uint32_t reason) {
  return name_of(reason, kReasonNames, "ADP_Stopped_", "reason");
}

}  // namespace srsim::semihosting
