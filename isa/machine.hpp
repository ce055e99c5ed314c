#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "srsim/isa/debug_target.hpp"
#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/observer.hpp"
#include "srsim/isa/result.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim {

/// The engines give identical results. kAuto takes the fast one where the library allows it.
enum class EngineChoice { kAuto, kFast, kPlain };

/// kPrecise examines the address of every access. kDefault turns to it when the map has wait
/// states, and gives the same cycles.
enum class TimingChoice { kDefault, kPrecise };

enum class Tracing { kOff, kAccesses, kExplained };

struct RunOptions {
  /// The guest's argv[1] onward.
  std::vector<std::string> arguments;
  std::optional<std::uint64_t> seed;
  /// Functions to count, beside the marked regions.
  std::vector<std::string> regions;
  std::optional<std::uint64_t> max_instructions;
  /// The only folder whose files the guest may open.
  std::filesystem::path root = ".";
  Tracing tracing = Tracing::kOff;
  bool profile = false;
  EngineChoice engine = EngineChoice::kAuto;
  TimingChoice timing = TimingChoice::kDefault;
  /// Off leaves Unicorn's slow stores as they are. Results are the same.
  bool store_fix = true;
  /// Once true, the run ends as interrupted within milliseconds. A signal handler may set it.
  const std::atomic<bool>* interrupt = nullptr;
};

/// One program on one map. Machines share nothing, so each may have a thread of its own.
class Machine {
 public:
  /// Throws Error if the program does not fit the map, or an option is wrong.
  /// The observer, if any, must outlive the machine.
  Machine(std::shared_ptr<const Program> program, Map map, RunOptions options = {},
          Observer* observer = nullptr);
  ~Machine();

  /// Runs to the end, past any breakpoint, and may be called again for the same result.
  /// A guest's fault is a result, not an exception.
  RunResult run();

  /// Registers, memory and stepping: before the run, in the middle of it, or after.
  DebugTarget& target();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace srsim
