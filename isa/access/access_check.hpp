#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "srsim/isa/access/peripherals.hpp"

namespace srsim {

/// Tells where an instruction's access will go, before it is made.
class AccessCheck {
 public:
  AccessCheck(const Bus& bus, Peripherals& peripherals, const SystemControl& control);

  static constexpr std::size_t kDeviceVariant = 2;

  /// Fills in `outcome`. False if the access faults.
  bool examine(const MemoryOperand& access, std::uint32_t address, Outcome& outcome);
  /// Why `examine` failed.
  const Fault& fault() const { return fault_; }
  /// A small number that is different for each outcome of an access, for the tariff.
  std::size_t variant(const Outcome& outcome) const;
  /// True if any access can be slow or forbidden in a way that Unicorn would not notice.
  bool must_see_all() const { return must_see_all_; }

 private:
  bool allow(const MappedMemory& memory, const MemoryOperand& access, std::uint32_t address,
             Outcome& outcome);
  bool refuse(FaultKind kind, const MemoryOperand& access, std::uint32_t address,
              std::string_view reason);

  const Bus& bus_;
  Peripherals& peripherals_;
  const SystemControl& control_;
  std::vector<unsigned> wait_states_{0};  // each that the map has, once
  bool must_see_all_ = false;
  Fault fault_;
};

}  // namespace srsim
