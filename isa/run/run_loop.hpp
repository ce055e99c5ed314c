#pragma once

#include <cstdint>
#include <functional>

#include "srsim/isa/run/limits.hpp"
#include "srsim/isa/run/processor.hpp"

namespace srsim {

/// Has the processor take turns until the run ends or is to pause.
class RunLoop {
 public:
  RunLoop(const Program& program, const RunOptions& options, const Cpu& cpu, const Clock& clock,
          Limits& limits, Processor& processor, Stops& stops, Ending& ending)
      : program_(program),
        options_(options),
        cpu_(cpu),
        clock_(clock),
        limits_(limits),
        processor_(processor),
        stops_(stops),
        ending_(ending) {}

  /// It pauses when one of the debugger's stops is hit, when `pause_at` instructions have been
  /// reached, or when `should_pause` says so.
  void run(std::uint64_t pause_at, const std::function<bool()>& should_pause, bool watchpoints);

 private:
  const Program& program_;
  const RunOptions& options_;
  const Cpu& cpu_;
  const Clock& clock_;
  Limits& limits_;
  Processor& processor_;
  Stops& stops_;
  Ending& ending_;
};

}  // namespace srsim
