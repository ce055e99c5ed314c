#include "srsim/isa/run/debugger.hpp"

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
  if (which <= Register::kPc) {
    return which == Register::kPc ? cpu_.pc() : cpu_.reg(static_cast<unsigned>(which));
  }
  CpuMode mode = cpu_.mode();
  if (const std::uint32_t* field = mode_field(mode, which)) {
    return *field;
  }
  return which == Register::kXpsr    ? cpu_.xpsr()
         : which == Register::kFpscr ? cpu_.fpscr()
                                     : cpu_.float_reg(float_number(which));
}

void Debugger::write_register(Register which, std::uint32_t value) {
  CpuMode mode = cpu_.mode();
  if (std::uint32_t* field = mode_field(mode, which)) {
    *field = value;
    cpu_.set_mode(mode);
  } else if (which == Register::kPc) {
    cpu_.branch(value | 1);
  } else if (which < Register::kPc) {
    cpu_.set_reg(static_cast<unsigned>(which), value);
  } else if (which == Register::kXpsr) {
    cpu_.set_xpsr(value);
  } else if (which == Register::kFpscr) {
    cpu_.set_fpscr(value);
  } else {
    cpu_.set_float_reg(float_number(which), value);
  }
}

bool Debugger::read_memory(std::uint32_t address, std::span<std::uint8_t> bytes) {
  while (!bytes.empty()) {
    const unsigned size = transfer_size(address, bytes.size());
    auto value = bus_.peek(address, size);
    if (!value && size < 4) {
      // Looking does no harm, so a part of a register can be had where the guest would fault.
      const auto word = bus_.peek(address & ~3U, 4);
      value = word ? std::optional(*word >> address % 4 * 8) : std::nullopt;
    }
    if (!value) {
      return false;
    }
    std::memcpy(bytes.data(), &*value, size);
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
    if (!bus_.poke({cycles(), address, size, true, value})) {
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
    stops_.breakpoints.insert(address);
    blocks_.add_breakpoint(address);
  } else {
    stops_.breakpoints.erase(address);
  }
}

void Debugger::set_watchpoint(std::uint32_t address, std::uint32_t size, WatchKind kind,
                              bool enabled) {
  if (enabled) {
    stops_.watchpoints.emplace(address, size, kind);
  } else {
    stops_.watchpoints.erase({address, size, kind});
  }
}

DebugStop Debugger::run(std::uint64_t pause_at, const std::function<bool()>& should_pause) {
  // GDB takes its watchpoints out to step, and to translate everything anew for that is slow.
  const bool watchpoints =
      !stops_.watchpoints.empty() || (pause_at != kNever && blocks_.rules().watchpoints);
  stops_.armed = true;
  loop_.run(pause_at, should_pause, watchpoints);
  stops_.armed = false;
  DebugStop stop = std::exchange(stops_.hit, std::nullopt).value_or(DebugStop{});
  const auto& ending = ending_.reason();
  if (!ending) {
    return stop;
  }
  return {.kind = ending->kind == ExitReason::kFault ? DebugStop::Kind::kFault
                                                     : DebugStop::Kind::kEnded,
          .code = ending->code,
          .message = ending->message};
}

DebugStop Debugger::step() { return run(instructions() + 1, nullptr); }

DebugStop Debugger::resume(const std::function<bool()>& should_pause) {
  using HostClock = std::chrono::steady_clock;
  constexpr std::chrono::milliseconds kBetweenPolls{2};
  auto next_poll = HostClock::now() + kBetweenPolls;
  return run(kNever, [&] {
    if (!should_pause || HostClock::now() < next_poll) {
      return false;
    }
    next_poll = HostClock::now() + kBetweenPolls;
    return should_pause();
  });
}

void Debugger::kill() { ending_.interrupt("ended by the debugger"); }

}  // namespace srsim
