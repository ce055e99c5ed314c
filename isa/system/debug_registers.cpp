#include "srsim/isa/system/debug_registers.hpp"

#include <utility>

namespace srsim {
namespace {

void add_demcr(CoreDevice& scs, sdk::Host host, DebugControl& debug, Nvic& nvic) {
  static constexpr std::uint32_t kMonitorPending = 1U << 17;
  static constexpr std::uint32_t kMonitorStep = 1U << 18;
  static constexpr std::uint32_t kHeld = 0x010D07F1;
  const auto value = [&debug, &nvic] {
    return debug.demcr | (nvic.pending().has(kDebugMonitor) ? kMonitorPending : 0);
  };
  scs.add("DEMCR", 0xDFC, "Debug exceptions and trace")
      .on_read(value,
               [value, &debug](sdk::Access& /*access*/) {
                 debug.last_access_was_such_a_read = !debug.trace_enabled();
                 debug.tests_with_trace_off += debug.trace_enabled() ? 0U : 1U;
                 return value();
               })
      .on_write([&scs, host, &debug, &nvic](sdk::Access& access) {
        if (std::exchange(debug.last_access_was_such_a_read, false)) {
          --debug.tests_with_trace_off;
        }
        scs.merge(debug.demcr, access, kHeld);
        if ((scs.written_bits() & DebugControl::kTraceEnable) != 0) {
          debug.firmware_enabled_trace = debug.trace_enabled();
        }
        if ((scs.written_bits() & kMonitorPending) != 0) {
          nvic.set_pending(kDebugMonitor, (access.value & kMonitorPending) != 0);
        }
        if ((access.value & kMonitorStep) != 0) {
          host.warn("DEMCR.MON_STEP is not modelled: the debug monitor does not step");
        }
      });
}

}  // namespace

void add_debug_registers(CoreDevice& scs, sdk::Host host, DebugControl& debug, Nvic& nvic,
                         const bool& under_debugger) {
  static constexpr std::uint32_t kDebugEnabled = 1;      // C_DEBUGEN
  static constexpr std::uint32_t kHalted = 0x0003'0002;  // S_HALT, S_REGRDY and C_HALT
  scs.add_plain("DFSR", 0xD30, "Debug fault status; writing a 1 clears a bit", debug.dfsr, 0,
                [&debug](std::uint32_t value) { debug.dfsr &= ~value; });
  // Only a debugger looks at a register while the guest is stopped.
  scs.add("DHCSR", 0xDF0, "Debug status")
      .on_read([] { return kDebugEnabled | kHalted; },
               [&under_debugger](sdk::Access& /*access*/) {
                 return under_debugger ? kDebugEnabled : 0;
               });
  add_demcr(scs, host, debug, nvic);
}

}  // namespace srsim
