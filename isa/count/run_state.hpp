#pragma once

#include <optional>
#include <string>
#include <utility>

#include "srsim/isa/count/journal.hpp"
#include "srsim/isa/result.hpp"

namespace srsim {

struct Ending {
  ExitReason reason = ExitReason::kExit;
  int code = 0;
  std::string message;
  std::optional<FaultReport> fault{};
};

/// How far the run has come, and the means for any part of the machine to stop it.
class RunState {
 public:
  static constexpr int kLimitStatus = 124;
  static constexpr int kFaultStatus = 126;
  static constexpr int kInterruptedStatus = 130;

  Meter meter;
  Journal journal;
  /// The local exclusive monitor: 1 while it is open. Generated code keeps it too.
  std::uint64_t monitor = 0;

  /// The engine hands control back before the next block.
  void leave_engine() {
    leaving_ = true;
    meter.expire();
  }
  bool leaving() const { return leaving_; }
  void enter_engine() { leaving_ = false; }

  /// The first reason to end is the one that is reported.
  void end(Ending ending) {
    if (!ending_) {
      ending_ = std::move(ending);
    }
    leave_engine();
  }
  void interrupt(std::string message) {
    end({ExitReason::kInterrupted, kInterruptedStatus, std::move(message)});
  }
  const std::optional<Ending>& ending() const { return ending_; }

 private:
  bool leaving_ = false;
  std::optional<Ending> ending_;
};

}  // namespace srsim
