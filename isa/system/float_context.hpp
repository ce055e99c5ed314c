#pragma once

#include <cstdint>
#include <optional>

#include "srsim/isa/clock/clock.hpp"
#include "srsim/isa/system/frame_memory.hpp"
#include "srsim/isa/system/system_control.hpp"

namespace srsim {

/// The floating-point part of an exception frame: s0 to s15 and FPSCR. Entry may only reserve its
/// room, and leave the save to the next floating-point instruction, whoever runs that.
class FloatContext {
 public:
  FloatContext(Cpu& cpu, FrameMemory& memory, const Nvic& nvic, SystemControl& control,
               Clock& clock)
      : cpu_(cpu), memory_(memory), nvic_(nvic), control_(control), clock_(clock) {}

  bool is_lazy() const { return (control_.fpccr & SystemControl::kLazyStacking) != 0; }
  /// At entry, if saving is lazy: notes where to save, and what `mode` could do.
  void reserve(std::uint32_t address, const CpuMode& mode);
  /// At entry, if it is not.
  std::optional<Fault> push(std::uint32_t address, FrameMemory::Owner owner);
  /// At return. If the save is still owed, the registers are as they were and nothing is read.
  std::optional<Fault> pop(std::uint32_t address, FrameMemory::Owner owner);

  /// Makes the save that is owed, as a stall of the instruction at `pc`. The engine may be running.
  /// After a fault it is still owed.
  std::optional<Fault> save_before(std::uint32_t pc);
  /// Who takes such a fault, which depends on the code whose registers were to be saved.
  unsigned exception_for(const Fault& fault) const;
  bool was_ready(unsigned exception) const;
  /// Whether that exception is taken in place of the instruction. If not, it waits.
  bool preempts(const Fault& fault) const;

 private:
  std::optional<Fault> store(FrameMemory::Use use, std::uint32_t address, FrameMemory::Owner owner);

  Cpu& cpu_;
  FrameMemory& memory_;
  const Nvic& nvic_;
  SystemControl& control_;
  Clock& clock_;
};

}  // namespace srsim
