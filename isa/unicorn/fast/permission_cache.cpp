#include "srsim/isa/unicorn/fast/permission_cache.hpp"

#include <algorithm>

namespace srsim {

PermissionCache::PermissionCache(Mpu& mpu, BlockStore& blocks)
    : blocks_(blocks), settings_(mpu.settings()) {
  mpu.watch([this](const Mpu::Settings& settings) { follow(settings); });
}

void PermissionCache::prepare() {
  if (!table_) {
    table_ = allocate_pages(~0U / Mpu::kGranule + 1, "MPU", "its table of rights");
  }
}

void PermissionCache::learn(std::uint32_t address, std::uint32_t size) {
  for (const std::uint32_t end : {address, address + size - 1}) {
    const std::uint32_t page = end / kPageSize * kPageSize;
    if (known_pages_.insert(page).second) {
      fill(page, page + kPageSize - 1);
    }
  }
}

bool PermissionCache::may_fetch(const Code& code) const {
  return (settings_.verdict_at(code.first).rights & Mpu::right(Mpu::Access::kFetch, code.second)) !=
         0;
}

bool PermissionCache::trusts_code(std::uint32_t address, bool privileged) {
  const Code code{address / Mpu::kGranule * Mpu::kGranule, privileged};
  if (distrusted_.contains(code.first) || !may_fetch(code)) {
    return false;
  }
  trusted_.insert(code);
  return true;
}

void PermissionCache::follow(const Mpu::Settings& settings) {
  const Mpu::Settings old = std::exchange(settings_, settings);
  if (((old.control ^ settings.control) & Mpu::kPrivilegedBackground) != 0) {
    return refresh(0, ~0U);
  }
  for (unsigned number = 0; number < Mpu::kRegions; ++number) {
    for (const Mpu::Region& region : {old.regions[number], settings.regions[number]}) {
      if (region.is_enabled() && old.regions[number] != settings.regions[number]) {
        refresh(region.first(), region.last());
      }
    }
  }
}

void PermissionCache::refresh(std::uint32_t first, std::uint32_t last) {
  for (auto page = known_pages_.lower_bound(first / kPageSize * kPageSize);
       page != known_pages_.end() && *page <= last; ++page) {
    fill(std::max(first, *page), std::min(last, *page + kPageSize - 1));
  }
  for (auto code = trusted_.lower_bound({first, false});
       code != trusted_.end() && code->first <= last;) {
    if (may_fetch(*code)) {
      ++code;
    } else {
      distrusted_.insert(code->first);
      blocks_.retire_at(code->first, Mpu::kGranule);
      code = trusted_.erase(code);
    }
  }
}

void PermissionCache::fill(std::uint32_t first, std::uint32_t last) {
  for (std::uint32_t granule = first / Mpu::kGranule; granule <= last / Mpu::kGranule;) {
    const Mpu::Verdict verdict = settings_.verdict_at(granule * Mpu::kGranule);
    const std::uint32_t end = std::min(verdict.last, last) / Mpu::kGranule + 1;
    std::fill(table_.get() + granule, table_.get() + end, verdict.rights);
    granule = end;
  }
}

}  // namespace srsim
