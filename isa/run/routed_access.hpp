#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/report/origin.hpp"
#include "srsim/isa/run/trap.hpp"
#include "srsim/isa/unicorn/cpu.hpp"

namespace srsim {

/// The access of an attended instruction, as its transfers go over the bus one by one.
class RoutedAccess {
 public:
  RoutedAccess(Cpu& cpu, Bus& bus, Clock& clock, Origin& origin)
      : cpu_(cpu), bus_(bus), clock_(clock), origin_(origin) {}

  /// After the instruction has been charged. Its first transfer is this long before its end.
  void begin(const Instruction& instruction, std::uint32_t address, std::int64_t cycles_before_end);
  /// A device may refuse a transfer after some registers have changed.
  void save_registers(const std::uint32_t* registers);
  /// False for a bus error, and for every transfer after one.
  bool transfer(std::uint32_t address, unsigned size, bool is_write, std::uint32_t& value);
  /// With the engine stopped: the bus error, if there was one. The registers are then as before.
  std::optional<Trap> take_error();

 private:
  Cpu& cpu_;
  Bus& bus_;
  Clock& clock_;
  Origin& origin_;
  const Instruction* instruction_ = nullptr;
  std::uint32_t address_ = 0;
  std::int64_t cycles_before_end_ = 0;
  std::optional<Trap> error_;
  // The registers that were saved, and their values.
  std::uint16_t saved_core_ = 0;
  std::uint32_t saved_floats_ = 0;
  CoreRegisters core_{};
  std::array<std::uint32_t, 32> floats_{};
};

}  // namespace srsim
