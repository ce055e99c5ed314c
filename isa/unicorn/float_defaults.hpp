#pragma once

#include <cstdint>

struct uc_struct;

namespace srsim {

/// What a thread's first floating-point instruction does.
struct FloatDefaults {
  /// FPCCR.ASPEN: it opens a context, in which FPSCR starts as FPDSCR.
  bool automatic_context = true;
  std::uint32_t fpdscr = 0;

  bool operator==(const FloatDefaults&) const = default;
};

/// Unicorn has no names for these two registers, so they are changed in a saved context. False if
/// they cannot be found there.
bool write_float_defaults(uc_struct* handle, const FloatDefaults& defaults);

}  // namespace srsim
