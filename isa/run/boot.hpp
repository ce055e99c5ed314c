#pragma once

#include "srsim/isa/elf/loader.hpp"
#include "srsim/isa/machine.hpp"
#include "srsim/isa/profile/activity.hpp"
#include "srsim/isa/run/download.hpp"
#include "srsim/isa/system/scs.hpp"

namespace srsim {

/// Power-on, and a reset that the guest asks for.
class Boot {
 public:
  /// Loads the program. Throws Error.
  Boot(const Program& program, const RunOptions& options, const Download& download, Bus& bus,
       const SystemState& system, Activity& activity)
      : program_(program),
        options_(options),
        download_(download),
        bus_(bus),
        system_(system),
        activity_(activity) {
    load();
  }

  const BootState& state() const { return state_; }
  void load();
  /// Puts the processor and its peripherals into their first state. The processor must be open.
  void reset();

 private:
  void write_seed();

  const Program& program_;
  const RunOptions& options_;
  const Download& download_;
  Bus& bus_;
  SystemState system_;
  Activity& activity_;
  BootState state_;
};

}  // namespace srsim
