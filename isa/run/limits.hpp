#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "srsim/isa/blocks/block_store.hpp"
#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/machine.hpp"
#include "srsim/isa/report/ending.hpp"
#include "srsim/isa/run/poll_watch.hpp"
#include "srsim/isa/unicorn/cpu.hpp"

namespace srsim {

/// Ends the run at the user's limit on instructions, cycles or simulated time.
class Limits {
 public:
  Limits(const Program& program, const RunOptions& options, Bus& bus, BlockStore& blocks,
         const Cpu& cpu, Clock& clock, Ending& ending)
      : program_(program),
        options_(options),
        bus_(bus),
        blocks_(blocks),
        cpu_(cpu),
        clock_(clock),
        ending_(ending) {}

  /// Each limit is whole again.
  void count_from_now();
  /// True if a limit has been reached, which ends the run.
  bool enforce();
  /// Before each turn. It sets the clock's alarm, and gives the count of instructions at which the
  /// turn must end.
  std::uint64_t bound_turn();

 private:
  std::uint64_t cycle_of_time_limit() const;
  /// Such as "1000 cycles".
  std::optional<std::string> limit_reached() const;

  const Program& program_;
  const RunOptions& options_;
  Bus& bus_;
  BlockStore& blocks_;
  const Cpu& cpu_;
  Clock& clock_;
  Ending& ending_;
  Tally origin_;
  std::uint64_t origin_nanoseconds_ = 0;
  /// It slows accesses to devices, so it is there only just before a limit.
  std::optional<PollWatch> polls_;
};

}  // namespace srsim
