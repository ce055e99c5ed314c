#include "srsim/isa/system/mpu_check.hpp"

#include <fmt/core.h>

namespace srsim {

std::optional<std::uint32_t> MpuCheck::first_forbidden(std::uint32_t address, std::uint32_t size,
                                                       Mpu::Access access, bool privileged) const {
  // The priority is slow to find, and can only allow more.
  if (mpu_.allows(address, size, access, {privileged, false})) {
    return std::nullopt;
  }
  return mpu_.first_forbidden(address, size, access,
                              {privileged, nvic_.has_negative_priority(cpu_.mode())});
}

std::optional<Fault> MpuCheck::check_fetch(std::uint32_t address, std::uint32_t size) const {
  const bool privileged = cpu_.privileged();
  const auto forbidden = first_forbidden(address, size, Mpu::Access::kFetch, privileged);
  if (!forbidden) {
    return std::nullopt;
  }
  return Fault{FaultKind::kFetchForbidden,
               fmt::format("instruction fetch from {:#010x}, {}", *forbidden,
                           mpu_.why_forbidden(*forbidden, Mpu::Access::kFetch, privileged)),
               forbidden};
}

std::optional<Fault> MpuCheck::check_access(const MemoryOperand& access,
                                            std::uint32_t address) const {
  const bool privileged = !access.is_unprivileged && cpu_.privileged();
  const Mpu::Access kind = access.is_store ? Mpu::Access::kWrite : Mpu::Access::kRead;
  const auto forbidden = first_forbidden(address, access.size(), kind, privileged);
  if (!forbidden) {
    return std::nullopt;
  }
  return access_fault(FaultKind::kDataForbidden, access, *forbidden,
                      mpu_.why_forbidden(*forbidden, kind, privileged));
}

}  // namespace srsim
