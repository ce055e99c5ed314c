#include "srsim/isa/core/debugger.hpp"

#include <chrono>
#include <cstring>

namespace srsim {
namespace {

/// Null for a register that is no part of the mode.
std::uint32_t* mode_field(CpuMode& mode, Register which) {
  switch (which) {
    case Register::kMsp:
      return &mode.msp;
    case Register::kPsp:
      return &mode.psp;
    case Register::kPrimask:
      return &mode.primask;
    case Register::kBasepri:
      return &mode.basepri;
    case Register::kFaultmask:
      return &mode.faultmask;
    case Register::kControl:
      return &mode.control;
    default:
      return nullptr;
  }
}

/// The widest aligned transfer at `address` that is no longer than `left`.
unsigned transfer_size(std::uint32_t address, std::size_t left) {
  return address % 4 == 0 && left >= 4 ? 4 : address % 2 == 0 && left >= 2 ? 2 : 1;
}

unsigned float_number(Register which) {
  return (static_cast<unsigned>(which) - static_cast<unsigned>(Register::kS0)) % 32;
}

}  // namespace

std::uint32_t Debugger::read_register(Register which) {
  Cpu& cpu = parts_.cpu;
  if (which <= Register::kPc) {
    return which == Register::kPc ? cpu.pc() : cpu.reg(static_cast<unsigned>(which));
  }
  CpuMode mode = cpu.mode();
  if (const std::uint32_t* field = mode_field(mode, which)) {
    return *field;
  }
  return which == Register::kXpsr    ? cpu.xpsr()
         : which == Register::kFpscr ? cpu.fpscr()
                                     : cpu.float_reg(float_number(which));
}

void Debugger::write_register(Register which, std::uint32_t value) {
  Cpu& cpu = parts_.cpu;
  CpuMode mode = cpu.mode();
  if (std::uint32_t* field = mode_field(mode, which)) {
    *field = value;
    cpu.set_mode(mode);
  } else if (which == Register::kPc) {
    cpu.branch(value | 1);
  } else if (which < Register::kPc) {
    cpu.set_reg(static_cast<unsigned>(which), value);
  } else if (which == Register::kXpsr) {
    cpu.set_xpsr(value);
  } else if (which == Register::kFpscr) {
    cpu.set_fpscr(value);
  } else {
    cpu.set_float_reg(float_number(which), value);
  }
}

bool Debugger::read_memory(std::uint32_t address, std::span<std::uint8_t> bytes) {
  while (!bytes.empty()) {
    const unsigned size = transfer_size(address, bytes.size());
    if (!parts_.bus.read_memory(address, bytes.first(size))) {
      auto value = parts_.peripherals.peek(address, size, cycles());
      if (!value && size < 4) {
        // Looking does no harm, so a part of a register can be had where the guest would fault.
        const auto word = parts_.peripherals.peek(address & ~3U, 4, cycles());
        value = word ? std::optional(*word >> address % 4 * 8) : std::nullopt;
      }
      if (!value) {
        return false;
      }
      std::memcpy(bytes.data(), &*value, size);
    }
    address += size;
    bytes = bytes.subspan(size);
  }
  return true;
}

bool Debugger::write_memory(std::uint32_t address, std::span<const std::uint8_t> bytes) {
  while (!bytes.empty()) {
    const unsigned size = transfer_size(address, bytes.size());
    std::uint32_t value = 0;
    std::memcpy(&value, bytes.data(), size);
    if (!parts_.bus.write_memory(address, bytes.first(size)) &&
        !parts_.peripherals.poke(address, size, value, cycles())) {
      return false;
    }
    address += size;
    bytes = bytes.subspan(size);
  }
  return true;
}

void Debugger::set_breakpoint(std::uint32_t address, bool enabled) {
  address &= ~1U;
  if (enabled) {
    parts_.stops.breakpoints.insert(address);
    parts_.blocks.mark(address, Mark::kBreakpoint);
  } else {
    parts_.stops.breakpoints.erase(address);
  }
}

void Debugger::set_watchpoint(std::uint32_t address, std::uint32_t size, WatchKind kind,
                              bool enabled) {
  if (enabled) {
    parts_.stops.watchpoints.emplace(address, size, kind);
  } else {
    parts_.stops.watchpoints.erase({address, size, kind});
  }
}

DebugStop Debugger::run(std::uint64_t pause_at, const std::function<bool()>& should_pause) {
  Stops& stops = parts_.stops;
  // GDB takes its watchpoints out to step, and to translate everything anew for that is slow.
  if (!stops.watchpoints.empty() || pause_at == kNever) {
    parts_.blocks.set_rule(&BlockRules::watchpoints, !stops.watchpoints.empty());
  }
  stops.armed = true;
  processor_.run(pause_at, should_pause);
  stops.armed = false;
  DebugStop stop = std::exchange(stops.hit, std::nullopt).value_or(DebugStop{});
  const auto& ending = parts_.run.ending();
  if (!ending) {
    return stop;
  }
  return {.kind = ending->reason == ExitReason::kFault ? DebugStop::Kind::kFault
                                                       : DebugStop::Kind::kEnded,
          .code = ending->code,
          .message = ending->message};
}

DebugStop Debugger::step() { return run(instructions() + 1, nullptr); }

DebugStop Debugger::resume(const std::function<bool()>& should_pause) {
  using Clock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kBetweenPolls{2};
  auto next_poll = Clock::now() + kBetweenPolls;
  return run(kNever, [&] {
    if (!should_pause || Clock::now() < next_poll) {
      return false;
    }
    next_poll = Clock::now() + kBetweenPolls;
    return should_pause();
  });
}

void Debugger::kill() { parts_.run.interrupt("ended by the debugger"); }

}  // namespace srsim
