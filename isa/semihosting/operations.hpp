#pragma once

#include <cstdint>
#include <string>

namespace srsim::semihosting {

/// From "Semihosting for AArch32 and AArch64", release 2.0.
enum Operation : std::uint32_t {
  kOpen = 0x01,
  kClose = 0x02,
  kWriteChar = 0x03,
  kWriteText = 0x04,
  kWrite = 0x05,
  kRead = 0x06,
  kReadChar = 0x07,
  kIsError = 0x08,
  kIsTty = 0x09,
  kSeek = 0x0A,
  kFileLength = 0x0C,
  kTemporaryName = 0x0D,
  kRemove = 0x0E,
  kRename = 0x0F,
  kClock = 0x10,
  kTime = 0x11,
  kSystem = 0x12,
  kErrno = 0x13,
  kGetCommandLine = 0x15,
  kHeapInfo = 0x16,
  kExit = 0x18,
  kExitExtended = 0x20,
  kElapsed = 0x30,
  kTickFrequency = 0x31,
};

/// The one reason for SYS_EXIT that means a normal end.
inline constexpr std::uint32_t kApplicationExit = 0x20026;

/// The specification's names, or else the number.
std::string operation_name(std::uint32_t operation);
std::string exit_reason_name(std::uint32_t reason);

}  // namespace srsim::semihosting
