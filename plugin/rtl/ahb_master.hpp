#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

namespace srsim::rtl {

struct Transfer {
  bool is_write = false;
  std::uint32_t address = 0;
  unsigned size = 4;
  std::uint32_t value = 0;
};

struct Response {
  std::uint32_t value = 0;
  std::uint32_t wait_states = 0;
  bool error = false;
};

/// Drives a Verilated AHB-Lite slave that is alone on its bus.
///
/// A transfer returns during the last cycle of its data phase, before the clock's edge. So the next
/// one can put its address phase in that same cycle, as a pipelined bus does.
template <typename Slave>
class AhbMaster {
 public:
  /// Resets the slave. It must stop changing after `settling_cycles` idle cycles, as the rest of a
  /// longer pause is skipped; and it must answer within that time.
  AhbMaster(Slave& slave, std::uint64_t settling_cycles)
      : slave_(slave), settling_cycles_(settling_cycles) {
    slave_.HSEL = 1;
    slave_.HTRANS = kIdle;
    slave_.HRESETn = 0;
    clock();
    slave_.HRESETn = 1;
  }

  /// `cycle` is that of the address phase.
  Response transfer(const Transfer& request, std::uint64_t cycle) {
    for (auto idle = std::min(cycle - std::min(cycle, free_at_), settling_cycles_); idle > 0;
         --idle) {
      clock();
    }
    slave_.HTRANS = kNonSequential;
    slave_.HADDR = static_cast<std::uint16_t>(request.address);
    slave_.HSIZE = static_cast<std::uint8_t>(std::countr_zero(request.size));
    slave_.HWRITE = request.is_write;
    clock();

    const unsigned lane_shift = 8 * (request.address % 4);
    slave_.HTRANS = kIdle;
    slave_.HWDATA = request.value << lane_shift;
    std::uint32_t wait_states = 0;
    for (; !slave_.HREADYOUT && wait_states <= settling_cycles_; ++wait_states) {
      clock();
    }
    free_at_ = cycle + 1 + wait_states;
    return {slave_.HRDATA >> lane_shift, wait_states, slave_.HRESP || !slave_.HREADYOUT};
  }

 private:
  static constexpr std::uint8_t kIdle = 0;
  static constexpr std::uint8_t kNonSequential = 2;

  void clock() {
    slave_.HREADY = slave_.HREADYOUT;
    slave_.HCLK = 0;
    slave_.eval();
    slave_.HCLK = 1;
    slave_.eval();
  }

  Slave& slave_;
  std::uint64_t settling_cycles_;
  std::uint64_t free_at_ = 0;
};

}  // namespace srsim::rtl
