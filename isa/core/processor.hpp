#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "srsim/isa/core/parts.hpp"

namespace srsim {

/// The loop around the engine: reset, events, exceptions, sleep, and the instructions that Unicorn
/// leaves to its host.
class Processor {
 public:
  /// Loads the program and resets. Throws Error.
  explicit Processor(Parts& parts);

  /// Runs until the run ends, the debugger's stops are hit, `pause_at` instructions have been
  /// reached, or `should_pause` says so.
  void run(std::uint64_t pause_at, const std::function<bool()>& should_pause);
  /// Once, after the run has ended.
  RunResult finish();

 private:
  struct Sleep {
    Instruction instruction;
    bool for_event;
  };

  BootState load();
  void reset(const BootState& boot);
  void start_engine();
  void refresh_translations();
  /// False if the processor is not to run an instruction yet.
  bool attend_to_exceptions();
  void sleep_on();
  bool can_fetch();
  void run_engine(std::uint64_t instruction_limit);
  Instruction instruction_at_pc();
  void complete(const Trap& trap);
  void run_hosted(const Instruction& instruction);
  void run_bkpt(const Instruction& instruction);
  void store_exclusive(const Instruction& instruction);
  Fault refusal_of(const Instruction& instruction);
  void go_to(const Instruction& instruction);
  void go_past(const Instruction& instruction);

  Parts& parts_;
  bool fast_ = false;
  std::unique_ptr<Engine> engine_;
  std::optional<Semihost> semihost_;
  std::optional<Sleep> sleep_;
  std::uint64_t sleep_cycles_ = 0;
};

}  // namespace srsim
