#include "srsim/isa/mpu/mpu.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace srsim {
namespace {

using Access = Mpu::Access;
using Rights = Mpu::Rights;

constexpr std::uint32_t kSystemSpace = 0xE0000000;
constexpr std::uint32_t kLastOfPrivateBus = 0xE00FFFFF;
/// The default map is the same throughout each eighth of the address space.
constexpr std::uint32_t kDefaultMapPiece = 0x1FFFFFFF;
constexpr std::uint32_t kSubregions = 8;
constexpr std::uint32_t kReservedPermission = 4;

// The fields of MPU_RASR.
std::uint32_t size_field(const Mpu::Region& region) { return region.rasr >> 1 & 31; }
std::uint32_t disabled_subregions(const Mpu::Region& region) { return region.rasr >> 8 & 0xFF; }
std::uint32_t permission_field(const Mpu::Region& region) { return region.rasr >> 24 & 7; }
bool is_execute_never(const Mpu::Region& region) { return (region.rasr >> 28 & 1) != 0; }

bool has_subregions(const Mpu::Region& region) {
  return region.offset_mask() >= kSubregions * Mpu::kGranule - 1;
}

enum class Permission { kNone, kReadOnly, kFull };

Rights rights_of(Permission permission, bool privileged, bool executes) {
  if (permission == Permission::kNone) {
    return 0;
  }
  return Mpu::right(Access::kRead, privileged) |
         (permission == Permission::kFull ? Mpu::right(Access::kWrite, privileged) : Rights{0}) |
         (executes ? Mpu::right(Access::kFetch, privileged) : Rights{0});
}

Rights rights_in(const Mpu::Region& region, std::uint32_t address) {
  using enum Permission;
  // By MPU_RASR.AP: for privileged code, and for the rest.
  constexpr auto kPermissions = std::to_array<std::pair<Permission, Permission>>({
      {kNone, kNone},
      {kFull, kNone},
      {kFull, kReadOnly},
      {kFull, kFull},
      {kNone, kNone},
      {kReadOnly, kNone},
      {kReadOnly, kReadOnly},
      {kReadOnly, kReadOnly},
  });
  const auto [privileged, unprivileged] = kPermissions[permission_field(region)];
  const bool executes = !is_execute_never(region) && address < kSystemSpace;
  return rights_of(privileged, true, executes) | rights_of(unprivileged, false, executes);
}

}  // namespace

std::uint32_t Mpu::Region::offset_mask() const {
  return std::max(~0U >> (31 - size_field(*this)), kGranule - 1);
}

std::optional<std::string> Mpu::Region::oddity() const {
  if (!is_enabled()) {
    return std::nullopt;
  }
  if (2ULL << size_field(*this) < kGranule) {
    return "is smaller than 32 bytes, which is unpredictable; it is taken to have 32";
  }
  if (first() != rbar) {
    return fmt::format(
        "at {:#010x} is not aligned to its size; it is taken to cover {:#010x}..{:#010x}", rbar,
        first(), last());
  }
  if (disabled_subregions(*this) != 0 && !has_subregions(*this)) {
    return "is too small for subregions, which is unpredictable; all of it is taken to be on";
  }
  if (permission_field(*this) == kReservedPermission) {
    return "has the reserved permission 4; it is taken to allow nothing";
  }
  return std::nullopt;
}

Mpu::Verdict Mpu::Settings::verdict_at(std::uint32_t address) const {
  if (address >= kSystemSpace && address <= kLastOfPrivateBus) {
    return {static_cast<Rights>(rights_of(Permission::kFull, true, false) |
                                rights_of(Permission::kFull, false, false)),
            std::nullopt, kLastOfPrivateBus};
  }
  std::uint32_t last = address | kDefaultMapPiece;
  for (unsigned number = kRegions; number-- != 0;) {
    const Region& region = regions[number];
    if (!region.is_enabled() || address > region.last()) {
      continue;
    }
    if (address < region.first()) {
      last = std::min(last, region.first() - 1);
      continue;
    }
    const std::uint32_t disabled = has_subregions(region) ? disabled_subregions(region) : 0;
    const std::uint32_t subregion_mask = region.offset_mask() / kSubregions;
    last = std::min(last, disabled != 0 ? address | subregion_mask : region.last());
    if (disabled == 0 || (disabled >> (address - region.first()) / (subregion_mask + 1) & 1) == 0) {
      return {rights_in(region, address), number, last};
    }
  }
  const bool has_background = (control & kPrivilegedBackground) != 0;
  return {rights_of(has_background ? Permission::kFull : Permission::kNone, true,
                    !is_never_executable(address)),
          std::nullopt, last};
}

void Mpu::set_control(std::uint32_t control) {
  settings_.control = control;
  announce();
}

void Mpu::set_region(unsigned number, const Region& region) {
  if (std::exchange(settings_.regions[number], region) != region) {
    announce();
  }
}

void Mpu::announce() const {
  if (is_on() && watcher_) {
    watcher_(settings_);
  }
}

std::optional<std::uint32_t> Mpu::first_forbidden(std::uint32_t address, std::uint32_t size,
                                                  Access access, Mode mode) const {
  if (!is_on() || (mode.has_negative_priority && (settings_.control & kInNegativePriority) == 0)) {
    return std::nullopt;
  }
  for (std::uint64_t done = 0; done < size;) {
    const auto next = static_cast<std::uint32_t>(address + done);
    const Verdict verdict = settings_.verdict_at(next);
    if ((verdict.rights & right(access, mode.privileged)) == 0) {
      return next;
    }
    done += verdict.last - next + 1;
  }
  return std::nullopt;
}

std::string Mpu::why_forbidden(std::uint32_t address, Access access, bool privileged) const {
  const Verdict verdict = settings_.verdict_at(address);
  const bool needs_privilege = !privileged && (verdict.rights & right(access, true)) != 0;
  if (verdict.region) {
    return fmt::format("which MPU region {} forbids{}", *verdict.region,
                       needs_privilege ? " to unprivileged code" : "");
  }
  if (access == Access::kFetch && is_never_executable(address)) {
    return "which is not executable";
  }
  return fmt::format("which no MPU region covers{}",
                     needs_privilege ? " for unprivileged code" : "");
}

}  // namespace srsim
