#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>

#include "srsim/isa/registers.hpp"

namespace srsim {

enum class WatchKind { kWrite, kRead, kAccess };

struct DebugStop {
  enum class Kind {
    kStep,
    kBreakpoint,  // the debugger's, or a BKPT in the program
    /// Before the access is made, as GDB expects on Arm: it steps over the instruction itself.
    kWatchpoint,
    kPaused,
    /// The run is over, but its state can still be read. `code` is the exit status.
    kFault,
    kEnded,
  };
  Kind kind = Kind::kStep;
  std::uint32_t watch_address = 0;
  WatchKind watch_kind = WatchKind::kWrite;
  int code = 0;
  std::string message{};  // as in the result
};

/// A stopped machine, as a debugger sees it. Looking changes nothing, and stopping costs no cycle.
class DebugTarget {
 public:
  virtual ~DebugTarget() = default;
  virtual std::uint32_t read_register(Register which) = 0;
  virtual void write_register(Register which, std::uint32_t value) = 0;
  /// Memory and devices. False if any byte cannot be reached.
  virtual bool read_memory(std::uint32_t address, std::span<std::uint8_t> bytes) = 0;
  virtual bool write_memory(std::uint32_t address, std::span<const std::uint8_t> bytes) = 0;
  virtual void set_breakpoint(std::uint32_t address, bool enabled) = 0;
  virtual void set_watchpoint(std::uint32_t address, std::uint32_t size, WatchKind kind,
                              bool enabled) = 0;
  virtual DebugStop step() = 0;
  /// Asks `should_pause` every few milliseconds.
  virtual DebugStop resume(const std::function<bool()>& should_pause) = 0;
  /// Ends the run as interrupted, unless it is over.
  virtual void kill() = 0;
  virtual std::uint64_t instructions() const = 0;
  virtual std::uint64_t cycles() const = 0;

  /// One instruction of the thread or handler that has stopped. An interrupt that comes first is
  /// taken on time, and runs as under `resume` until that code goes on.
  virtual DebugStop step_over_interrupts(const std::function<bool()>& /*should_pause*/) {
    return step();
  }
  /// Starts the machine anew, as at power-on, and stops before its first instruction. Breakpoints,
  /// watchpoints and code that the debugger has written stay. False if the target cannot do so.
  virtual bool reset() { return false; }
};

}  // namespace srsim
