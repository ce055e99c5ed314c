#include "srsim/isa/system/exceptions.hpp"

#include <fmt/core.h>

#include <array>
#include <utility>

#include "srsim/isa/blocks/code_reader.hpp"
#include "srsim/isa/elf/guest_memory.hpp"
#include "srsim/isa/timing/pipeline.hpp"

namespace srsim {
namespace {

constexpr std::array<unsigned, 6> kStackedRegisters{0, 1, 2, 3, 12, kLr};
constexpr std::uint32_t kWasPadded = 1U << 9;  // in the stacked xPSR

// In EXC_RETURN.
constexpr std::uint32_t kToProcessStack = 4;
constexpr std::uint32_t kToThread = 8;
constexpr std::uint32_t kBasicFrame = 16;

struct Frame {
  std::array<std::uint32_t, kStackedRegisters.size()> registers;
  std::uint32_t pc;
  std::uint32_t xpsr;
  std::array<std::uint32_t, 16> floats;
  std::uint32_t fpscr;

  static std::uint32_t room(bool extended) { return extended ? 0x68 : 0x20; }
  std::span<std::uint8_t> bytes(bool extended) {
    return {reinterpret_cast<std::uint8_t*>(this), extended ? sizeof(Frame) : room(false)};
  }
};

bool has_float_context(const CpuMode& mode) { return (mode.control & kControlFloatContext) != 0; }

}  // namespace

std::optional<std::uint32_t> Exceptions::handler_of(unsigned number) const {
  const std::uint32_t vector = peek_word(bus_, control_.vtor + 4 * number).value_or(0);
  // A short vector table is followed by other things, which seldom pass for a pointer to code.
  const bool valid = control_.has_vector_table && vector % 2 == 1 &&
                     executable_memory(bus_, vector - 1) != nullptr &&
                     peek_word(bus_, vector - 1).value_or(0) != 0 && vector - 1 != control_.vtor;
  return valid ? std::optional(vector) : std::nullopt;
}

std::optional<std::uint32_t> Exceptions::require_handler(unsigned number) {
  const auto handler = handler_of(number);
  if (!handler) {
    reporter_.end_run({.cause = exception_name(number) + " is due, and has no handler"});
  }
  return handler;
}

unsigned Exceptions::escalate(const Fault& fault, unsigned number, const CpuMode& mode) {
  constexpr std::uint32_t kBfarValid = 1U << 15;
  constexpr std::uint32_t kForced = 1U << 30;
  control_.cfsr |= static_cast<std::uint32_t>(fault.kind);
  if (fault.kind == FaultKind::kData && fault.address) {
    control_.bfar = *fault.address;
    control_.cfsr |= kBfarValid;
  }
  if (number == kHardFault || !nvic_.enabled.has(number) || !nvic_.preempts(number, mode)) {
    number = kHardFault;
    control_.hfsr |= kForced;
  }
  if (!nvic_.preempts(number, mode)) {
    reporter_.lock_up(fault, nvic_.active.has(kHardFault));
    return 0;
  }
  if (!handler_of(number)) {
    reporter_.end_run(fault);
    return 0;
  }
  reporter_.remember(fault);
  return number;
}

bool Exceptions::take_pending() {
  const unsigned number = nvic_.first_pending();
  if (number == 0) {
    return false;
  }
  const CpuMode mode = cpu_.mode();
  const bool preempts = nvic_.preempts(number, mode);
  if (preempts) {
    enter(number, mode);
  }
  return preempts;
}

void Exceptions::raise(const Fault& fault) {
  const CpuMode mode = cpu_.mode();
  if (const unsigned number = escalate(fault, fault.exception(), mode); number != 0) {
    enter(number, mode);
  }
}

void Exceptions::call_supervisor() {
  if (const CpuMode mode = cpu_.mode(); nvic_.preempts(kSvCall, mode)) {
    enter(kSvCall, mode);
  } else {
    raise({.cause = "SVC at a priority that SVCall cannot pre-empt"});
  }
}

void Exceptions::begin_lazy_save(const CpuMode& mode) {
  const auto can_take = [&](unsigned number) {
    return nvic_.enabled.has(number) && nvic_.preempts(number, mode);
  };
  const bool thread = mode.exception == 0;
  const bool user = thread && (mode.control & kControlUnprivileged) != 0;
  control_.fpcar = (mode.on_process_stack() ? mode.psp : mode.msp) + Frame::room(false);
  control_.fpccr = (control_.fpccr & 0xC0000000) | SystemControl::kSavePending | (user ? 0x02 : 0) |
                   (thread ? 0x08 : 0) | (can_take(kHardFault) ? 0x10 : 0) |
                   (can_take(kMemManage) ? 0x20 : 0) | (can_take(kBusFault) ? 0x40 : 0);
}

bool Exceptions::take_pending_save() {
  std::uint32_t& fpccr = control_.fpccr;
  return (std::exchange(fpccr, fpccr & ~SystemControl::kSavePending) &
          SystemControl::kSavePending) != 0;
}

void Exceptions::settle_lazy_save(const CpuMode& mode) {
  if (has_float_context(mode) && take_pending_save()) {
    clock_.spend_on_exception(Delay::kFloatContext, kFloatContextCycles);
  }
}

bool Exceptions::push_frame(CpuMode& mode, bool extended) {
  Frame frame{};
  for (std::size_t i = 0; i < kStackedRegisters.size(); ++i) {
    frame.registers[i] = cpu_.reg(kStackedRegisters[i]);
  }
  frame.pc = cpu_.pc();
  const bool aligns = extended || (control_.ccr & SystemControl::kAlignStack) != 0;
  const bool pads = aligns && (mode.sp() & 4) != 0;
  frame.xpsr = cpu_.xpsr() | (pads ? kWasPadded : 0);
  if (extended) {
    for (unsigned n = 0; n < frame.floats.size(); ++n) {
      frame.floats[n] = cpu_.float_reg(n);
    }
    frame.fpscr = cpu_.fpscr();
  }
  mode.sp() -= Frame::room(extended) + (pads ? 4 : 0);
  const MappedMemory* memory = bus_.find_memory(mode.sp());
  return memory != nullptr && memory->spec.writable &&
         bus_.write_memory(mode.sp(), frame.bytes(extended));
}

void Exceptions::enter(unsigned number, CpuMode mode) {
  if (!require_handler(number)) {
    return;
  }
  settle_lazy_save(mode);
  const bool extended = has_float_context(mode);
  const std::uint32_t exc_return = 0xFFFFFFE1 | (extended ? 0 : kBasicFrame) |
                                   (mode.exception == 0 ? kToThread : 0) |
                                   (mode.on_process_stack() ? kToProcessStack : 0);
  if (!push_frame(mode, extended)) {
    const Fault fault{FaultKind::kStacking,
                      fmt::format("the stack at {:#010x} cannot hold the frame for {}", mode.sp(),
                                  exception_name(number)),
                      mode.sp()};
    if (number == kHardFault && !mode.on_process_stack()) {
      reporter_.lock_up(fault, true);
      return;
    }
    const unsigned derived = escalate(fault, kBusFault, mode);
    if (derived == 0) {
      return;
    }
    nvic_.pending.set(number, number != derived);
    number = derived;
  }
  const std::uint32_t handler = handler_of(number).value_or(0);
  listener_.enter_handler(mode.sp(), mode.msp, handler & ~1U);
  clock_.spend_on_exception(Delay::kExceptionEntry, kExceptionEntryCycles);
  if (extended && (control_.fpccr & SystemControl::kLazyStacking) != 0) {
    begin_lazy_save(mode);
  } else if (extended) {
    clock_.spend_on_exception(Delay::kFloatContext, kFloatContextCycles);
  }
  start_handler(number, handler, exc_return, mode);
}

void Exceptions::chain(unsigned number, std::uint32_t exc_return, CpuMode mode) {
  if (const auto handler = require_handler(number)) {
    listener_.chain_handler(*handler & ~1U);
    clock_.spend_on_exception(Delay::kTailChain, kTailChainCycles);
    start_handler(number, *handler, exc_return, mode);
  }
}

void Exceptions::start_handler(unsigned number, std::uint32_t handler, std::uint32_t exc_return,
                               CpuMode mode) {
  nvic_.activate(number);
  mode.exception = number;
  mode.control &= kControlUnprivileged;
  cpu_.set_it_state(0);
  cpu_.set_mode(mode);
  cpu_.set_reg(kLr, exc_return);
  cpu_.branch(handler);
  cpu_.monitor_is_open = false;
  event = true;
}

std::optional<Fault> Exceptions::pop_frame(std::uint32_t exc_return, CpuMode mode) {
  const bool extended = (exc_return & kBasicFrame) == 0;
  const bool to_process = (exc_return & kToProcessStack) != 0;
  std::uint32_t& sp = to_process ? mode.psp : mode.msp;
  const std::uint32_t address = sp;
  Frame frame{};
  if (!bus_.read_memory(address, frame.bytes(extended))) {
    return Fault{FaultKind::kUnstacking,
                 fmt::format("exception return with the stack at {:#010x}", address), address};
  }
  mode.exception = frame.xpsr & kExceptionNumberMask;
  if ((mode.exception == 0) != ((exc_return & kToThread) != 0)) {
    return Fault{FaultKind::kInvalidReturn,
                 fmt::format("the frame at {:#010x} does not match EXC_RETURN {:#010x}", address,
                             exc_return)};
  }
  sp += Frame::room(extended) + ((frame.xpsr & kWasPadded) != 0 ? 4 : 0);
  for (std::size_t i = 0; i < kStackedRegisters.size(); ++i) {
    cpu_.set_reg(kStackedRegisters[i], frame.registers[i]);
  }
  if (extended) {
    for (unsigned n = 0; n < frame.floats.size(); ++n) {
      cpu_.set_float_reg(n, frame.floats[n]);
    }
    cpu_.set_fpscr(frame.fpscr);
    if (!take_pending_save()) {
      clock_.spend_on_exception(Delay::kFloatContext, kFloatContextCycles);
    }
  }
  mode.control = (mode.control & kControlUnprivileged) | (to_process ? kControlProcessStack : 0) |
                 (extended ? kControlFloatContext : 0);
  cpu_.branch(frame.pc);
  cpu_.set_xpsr(frame.xpsr);
  cpu_.set_mode(mode);
  clock_.spend_on_exception(Delay::kExceptionReturn, kExceptionReturnCycles);
  listener_.leave_handler(address, sp, to_process, frame.pc & ~1U);
  cpu_.monitor_is_open = false;
  event = true;
  return std::nullopt;
}

bool Exceptions::return_from_handler() {
  const std::uint32_t exc_return = cpu_.pc() | (cpu_.in_thumb_state() ? 1 : 0);
  CpuMode mode = cpu_.mode();
  listener_.end_handler();
  settle_lazy_save(mode);
  const bool was_active = nvic_.active.has(mode.exception);
  nvic_.deactivate(mode.exception);
  if (mode.exception != kNmi) {
    mode.faultmask = 0;
  }
  const std::uint32_t kind = exc_return | kBasicFrame;
  const bool to_thread = kind == 0xFFFFFFF9 || kind == 0xFFFFFFFD;
  const bool may_reach_thread =
      nvic_.active.empty() || (control_.ccr & SystemControl::kThreadFromNested) != 0;
  std::optional<Fault> fault;
  if (!was_active || (to_thread ? !may_reach_thread : kind != 0xFFFFFFF1)) {
    fault = {FaultKind::kInvalidReturn, fmt::format("invalid EXC_RETURN {:#010x}", exc_return)};
  } else if (const unsigned next = nvic_.first_to_preempt(mode); next != 0) {
    chain(next, exc_return, mode);
    return false;
  } else {
    fault = pop_frame(exc_return, mode);
  }
  if (fault) {
    if (const unsigned number = escalate(*fault, fault->exception(), mode); number != 0) {
      chain(number, exc_return, mode);
    }
  }
  return !fault && to_thread;
}

}  // namespace srsim
