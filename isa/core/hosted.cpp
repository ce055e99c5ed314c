// The instructions that the processor finishes itself, with the engine stopped.

#include <fmt/core.h>

#include "srsim/isa/core/processor.hpp"
#include "srsim/isa/count/traits.hpp"
#include "srsim/isa/engine/errata.hpp"

namespace srsim {

void Processor::go_to(const Instruction& instruction) {
  parts_.cpu.branch(instruction.address | 1);
  parts_.cpu.set_it_state(instruction.it_state);
}

void Processor::go_past(const Instruction& instruction) {
  parts_.cpu.branch((instruction.address + instruction.size) | 1);
  parts_.cpu.set_it_state(instruction.next_it_state);
}

void Processor::complete(const Trap& trap) {
  const Instruction& instruction = trap.instruction;
  parts_.warnings.set_pc(instruction.address);
  switch (trap.kind) {
    case Trap::Kind::kSkip:
      return go_past(instruction);
    case Trap::Kind::kHosted:
      return run_hosted(instruction);
    case Trap::Kind::kExclusiveStore:
      return store_exclusive(instruction);
    case Trap::Kind::kErratum:
      run_in_place_of_unicorn(instruction, parts_.cpu);
      return go_past(instruction);
    case Trap::Kind::kEndlessLoop:
      return parts_.reporter.hang("a branch to itself that nothing can interrupt");
    case Trap::Kind::kFault:
      for (unsigned n = 0; trap.registers_before && n < kPc; ++n) {
        if (writes_register(instruction, n)) {
          parts_.cpu.set_reg(n, (*trap.registers_before)[n]);
        }
      }
      if (instruction.uses_fpu) {
        parts_.cpu.open_float_context();
      }
      go_to(instruction);
      return parts_.exceptions.raise(trap.fault);
  }
}

Fault Processor::refusal_of(const Instruction& instruction) {
  const std::string code = fmt::format("{:#0{}x}", instruction.encoding, 2 + 2 * instruction.size);
  const bool is_m3 = parts_.map.cpu.model == CpuModel::kCortexM3;
  if (instruction.role == Role::kCoprocessor) {
    return {FaultKind::kNoCoprocessor,
            fmt::format("undefined instruction {}: a {} has no such coprocessor", code,
                        is_m3 ? "Cortex-M3" : "Cortex-M4F")};
  }
  if (instruction.role != Role::kUndefined && instruction.uses_fpu &&
      !parts_.blocks.rules().fpu_usable) {
    return {FaultKind::kNoCoprocessor,
            fmt::format("floating-point instruction '{}' while CPACR has the FPU off",
                        parts_.decoder.disassemble(instruction))};
  }
  return {FaultKind::kUndefinedInstruction, fmt::format("undefined instruction {} for a {}", code,
                                                        is_m3 ? "Cortex-M3" : "Cortex-M4F")};
}

void Processor::run_hosted(const Instruction& instruction) {
  Exceptions& exceptions = parts_.exceptions;
  switch (instruction.role) {
    case Role::kBkpt:
      return run_bkpt(instruction);
    case Role::kSvc:
      go_past(instruction);
      return exceptions.call_supervisor();
    case Role::kWfi:
    case Role::kWfe:
      if (instruction.role == Role::kWfi || !std::exchange(exceptions.event, false)) {
        sleep_ = {instruction, instruction.role == Role::kWfe};
      }
      return go_past(instruction);
    case Role::kSev:
      exceptions.event = true;
      return go_past(instruction);
    case Role::kYield:
      return go_past(instruction);
    default:
      return exceptions.raise(refusal_of(instruction));
  }
}

void Processor::run_bkpt(const Instruction& instruction) {
  Cpu& cpu = parts_.cpu;
  if (is_semihosting_call(instruction) && semihost_) {
    SemihostReply reply = semihost_->call(cpu.reg(0), cpu.reg(1), parts_.run.meter.cycles());
    if (reply.exit_code) {
      return parts_.run.end({ExitReason::kExit, *reply.exit_code, std::move(reply.message)});
    }
    cpu.set_reg(0, reply.r0);
  } else if (!parts_.stops.armed) {
    return parts_.exceptions.raise(
        {.cause = fmt::format("BKPT {:#04x} with no debugger", instruction.encoding & 0xFF)});
  }
  go_past(instruction);
}

void Processor::store_exclusive(const Instruction& instruction) {
  Cpu& cpu = parts_.cpu;
  const MemoryOperand& access = instruction.memory;
  const bool succeeds = std::exchange(parts_.run.monitor, 0) != 0;
  if (succeeds) {
    const CoreRegisters registers = cpu.registers();
    std::uint32_t value =
        registers[instruction.encoding >> 12 & 15] & ~0U >> (32 - 8 * access.beat_size);
    parts_.executor.transfer(lowest_address(access, registers.data()), access.beat_size, true,
                             value);
    if (const auto trap = parts_.executor.finish()) {
      return complete(*trap);
    }
  }
  const unsigned status =
      (access.beat_size == 4 ? instruction.encoding >> 8 : instruction.encoding) & 15;
  cpu.set_reg(status, succeeds ? 0 : 1);
  go_past(instruction);
}

}  // namespace srsim
