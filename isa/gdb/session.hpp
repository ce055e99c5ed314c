#pragma once

#include "srsim/isa/debug_target.hpp"
#include "srsim/isa/gdb/channel.hpp"

namespace srsim::gdb {

enum class SessionEnd {
  kDetached,
  kKilled,
  kProgramEnded,
  kHungUp,
  /// An extended session has hung up on a live program, as an IDE does to restart it.
  kMayReturn,
  /// The link closed before its first packet, as when an IDE tests whether the port is open.
  kNeverSpoke,
};

/// Obeys a debugger until it leaves or the program ends. It leaves no breakpoint behind.
SessionEnd run_session(DebugTarget& target, Link& link);

}  // namespace srsim::gdb
