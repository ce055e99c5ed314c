#pragma once

#include <cstdint>
#include <set>
#include <unordered_set>
#include <utility>

#include "srsim/isa/blocks/block_store.hpp"
#include "srsim/isa/mpu/mpu.hpp"
#include "srsim/memmap/host_pages.hpp"

namespace srsim {

/// What generated code knows of the MPU. It follows the settings that were last on, since an MPU
/// that is off allows all that they did. What it does not allow is left to the core.
class PermissionCache {
 public:
  PermissionCache(Mpu& mpu, BlockStore& blocks);
  PermissionCache(const PermissionCache&) = delete;
  PermissionCache& operator=(const PermissionCache&) = delete;

  /// Before code that needs the table is made. Throws Error.
  void prepare();
  /// The rights in each granule of the address space; none until `learn` has been there.
  const Mpu::Rights* table() const { return table_.get(); }
  void learn(std::uint32_t address, std::uint32_t size);
  /// True if code in the granule at `address` needs no check. If it loses its right, its blocks are
  /// retired, and it is never trusted again.
  bool trusts_code(std::uint32_t address, bool privileged);

 private:
  /// A granule's address, and whether its code is privileged.
  using Code = std::pair<std::uint32_t, bool>;

  void follow(const Mpu::Settings& settings);
  void refresh(std::uint32_t first, std::uint32_t last);
  void fill(std::uint32_t first, std::uint32_t last);
  bool may_fetch(const Code& code) const;

  BlockStore& blocks_;
  Mpu::Settings settings_;
  HostPages table_;
  /// The first address of each page that the table knows.
  std::set<std::uint32_t> known_pages_;
  std::set<Code> trusted_;
  std::unordered_set<std::uint32_t> distrusted_;
};

}  // namespace srsim
