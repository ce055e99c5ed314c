#pragma once

#include "srsim/isa/decode/decoder.hpp"
#include "srsim/isa/run/routed_access.hpp"
#include "srsim/isa/run/stops.hpp"
#include "srsim/isa/semihosting/semihost.hpp"
#include "srsim/isa/system/exceptions.hpp"
#include "srsim/isa/system/sleep.hpp"

namespace srsim {

/// Finishes the instructions that an engine leaves to the core. The engine is stopped.
class Traps {
 public:
  Traps(CpuModel model, Cpu& cpu, const Clock& clock, Decoder& decoder,
        const SystemControl& control, Exceptions& exceptions, Sleep& sleep, RoutedAccess& access,
        Semihost& semihost, const Stops& stops, FaultReporter& reporter, Ending& ending)
      : model_(model),
        cpu_(cpu),
        clock_(clock),
        decoder_(decoder),
        control_(control),
        exceptions_(exceptions),
        sleep_(sleep),
        access_(access),
        semihost_(semihost),
        stops_(stops),
        reporter_(reporter),
        ending_(ending) {}

  void complete(const Trap& trap);
  /// Raises the fault of an instruction that the processor does not have, or may not use.
  void refuse(const Instruction& instruction);

 private:
  void fail(const Instruction& instruction, const Fault& fault);
  void run_hosted(const Instruction& instruction);
  void run_bkpt(const Instruction& instruction);
  void store_exclusive(const Instruction& instruction);

  CpuModel model_;
  Cpu& cpu_;
  const Clock& clock_;
  Decoder& decoder_;
  const SystemControl& control_;
  Exceptions& exceptions_;
  Sleep& sleep_;
  RoutedAccess& access_;
  Semihost& semihost_;
  const Stops& stops_;
  FaultReporter& reporter_;
  Ending& ending_;
};

}  // namespace srsim
