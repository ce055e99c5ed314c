#pragma once

#include <optional>
#include <string>

#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/report/ending.hpp"
#include "srsim/isa/system/fault.hpp"
#include "srsim/isa/unicorn/cpu.hpp"

namespace srsim {

/// Ends the run with a report on a fault that the guest cannot deal with.
class FaultReporter {
 public:
  FaultReporter(const Program& program, const Map& map, const Bus& bus, Cpu& cpu, Ending& ending)
      : program_(program), map_(map), bus_(bus), cpu_(cpu), ending_(ending) {}

  /// At the processor's present state.
  void end_run(const Fault& fault, const std::string& sequel = "");
  /// A handler takes this fault. If the handler then fails, this is what the user wants to know.
  void remember(const Fault& fault);
  /// This one has come of taking that.
  void remember_sequel(const Fault& fault);
  void lock_up(const Fault& fault, bool while_handling_another);
  /// The processor waits for something that cannot happen.
  void hang(const std::string& cause);

 private:
  struct Scene {
    Fault fault;
    CoreRegisters registers;
    std::uint32_t xpsr;
    std::uint32_t psp;
    std::string sequel{};
  };

  Scene capture(const Fault& fault);
  void report(const Scene& scene, const std::string& sequel);

  const Program& program_;
  const Map& map_;
  const Bus& bus_;
  Cpu& cpu_;
  Ending& ending_;
  std::optional<Scene> handled_;
};

}  // namespace srsim
