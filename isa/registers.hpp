#pragma once

#include <array>
#include <cstdint>

namespace srsim {

/// r0 to r15. The PC has no Thumb bit.
using CoreRegisters = std::array<std::uint32_t, 16>;

/// r0 to r12 are kR0 + n, and s0 to s31 are kS0 + n.
enum class Register : unsigned {
  kR0 = 0,
  kSp = 13,
  kLr,
  kPc,
  kXpsr,
  kMsp,
  kPsp,
  kPrimask,
  kBasepri,
  kFaultmask,
  kControl,
  kFpscr,
  kS0,
};

constexpr Register operator+(Register first, unsigned n) {
  return static_cast<Register>(static_cast<unsigned>(first) + n);
}

}  // namespace srsim
