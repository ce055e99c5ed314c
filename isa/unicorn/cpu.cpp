#include "srsim/isa/unicorn/cpu.hpp"

#include <algorithm>
#include <utility>

#include "srsim/isa/unicorn/check.hpp"
#include "srsim/isa/unicorn/host_memory.hpp"

namespace srsim {
namespace {

// QEMU's numbers, which Unicorn passes on.
constexpr std::uint32_t kExceptionExit = 8;
constexpr std::uint32_t kNoCoprocessor = 17;

constexpr std::uint32_t kItMask = 0x0600FC00;

int core_register_id(unsigned number) {
  return number == 13   ? UC_ARM_REG_SP
         : number == 14 ? UC_ARM_REG_LR
                        : UC_ARM_REG_R0 + static_cast<int>(number);
}

void on_exception(uc_engine* handle, std::uint32_t number, void* stop) {
  *static_cast<CpuStop*>(stop) = number == kExceptionExit   ? CpuStop::kExceptionReturn
                                 : number == kNoCoprocessor ? CpuStop::kUndefinedInstruction
                                                            : CpuStop::kOther;
  uc_emu_stop(handle);
}

}  // namespace

void Cpu::Closer::operator()(uc_struct* handle) const { uc_close(handle); }

// Not Unicorn's saved context, which points into the instance that it came from.
struct Cpu::Snapshot {
  explicit Snapshot(Cpu& cpu)
      : mode(cpu.mode()), registers(cpu.registers()), xpsr(cpu.xpsr()), fpscr(cpu.fpscr()) {
    for (unsigned n = 0; n < floats.size(); ++n) {
      floats[n] = cpu.float_reg(n);
    }
  }

  void restore(Cpu& cpu) const {
    cpu.set_mode(mode);
    for (unsigned n = 0; n < 15; ++n) {
      cpu.set_reg(n, registers[n]);
    }
    cpu.branch(registers.back());
    cpu.set_xpsr(xpsr);
    for (unsigned n = 0; n < floats.size(); ++n) {
      cpu.set_float_reg(n, floats[n]);
    }
    cpu.set_fpscr(fpscr);
  }

  CpuMode mode;
  CoreRegisters registers;
  std::uint32_t xpsr;
  std::uint32_t fpscr;
  std::array<std::uint32_t, 32> floats{};
};

void Cpu::open() {
  const auto saved = handle_ ? std::optional(Snapshot(*this)) : std::nullopt;
  handle_.reset();
  view_ = {};
  auto memory_lock = require_memory_for_unicorn();
  uc_engine* opened = nullptr;
  // UC_MODE_MCLASS would force a Cortex-M33.
  check_unicorn(uc_open(UC_ARCH_ARM, UC_MODE_THUMB, &opened));
  handle_.reset(opened);
  check_unicorn(uc_ctl_set_cpu_model(
      opened, model_ == CpuModel::kCortexM3 ? UC_CPU_ARM_CORTEX_M3 : UC_CPU_ARM_CORTEX_M4));
  // An empty list of exits, since any one address could be the guest's.
  check_unicorn(uc_ctl_exits_enable(opened));
  for (const MappedMemory& memory : bus_.memories()) {
    // The core checks access rights, because it knows the instruction.
    check_unicorn(
        uc_mem_map_ptr(opened, memory.spec.base, memory.spec.size, UC_PROT_ALL, memory.bytes));
  }
  add_hook(opened, UC_HOOK_INTR, on_exception, &stop_);
  memory_lock.unlock();
  if (saved) {
    saved->restore(*this);
    set_float_defaults(std::exchange(float_defaults_, {}));
  }
}

CpuStop Cpu::start() {
  stop_ = CpuStop::kOther;
  const uc_err status = uc_emu_start(handle(), pc() | 1, 0, 0, 0);
  // Unicorn gives the same status after a branch that leaves Thumb state.
  const bool undefined = status == UC_ERR_INSN_INVALID && in_thumb_state();
  return undefined ? CpuStop::kUndefinedInstruction : stop_;
}

void Cpu::stop() { uc_emu_stop(handle()); }

void Cpu::drop_translations(std::uint32_t address, std::uint32_t size) {
  // By pages, since Unicorn takes the range to be contiguous in its own memory.
  const std::uint64_t end = std::uint64_t{address} + size;
  for (std::uint64_t from = address; from < end;) {
    const std::uint64_t to = std::min(end, (from / kPageSize + 1) * kPageSize);
    uc_ctl_remove_cache(handle(), from, to);
    from = to;
  }
}

std::uint32_t Cpu::read(int id) const {
  std::uint32_t value = 0;
  uc_reg_read(handle(), id, &value);
  return value;
}

void Cpu::write(int id, std::uint32_t value) { uc_reg_write(handle(), id, &value); }

std::uint32_t Cpu::reg(unsigned number) const {
  return view_.core != nullptr ? view_.core[number] : read(core_register_id(number));
}

void Cpu::set_reg(unsigned number, std::uint32_t value) {
  if (number == kSp) {
    value &= kSpBits;
  }
  if (view_.core == nullptr) {
    return write(core_register_id(number), value);
  }
  view_.core[number] = value;
}

std::uint32_t Cpu::pc() const {
  return view_.core != nullptr ? view_.core[15] : read(UC_ARM_REG_PC);
}

void Cpu::branch(std::uint32_t target) {
  if (view_.core == nullptr) {
    return write(UC_ARM_REG_PC, target);
  }
  view_.core[15] = target & ~1U;
  *view_.thumb = target & 1;
}

void Cpu::go_to(const Instruction& instruction) {
  branch(instruction.address | 1);
  set_it_state(instruction.it_state);
}

void Cpu::go_past(const Instruction& instruction) {
  branch(instruction.end() | 1);
  set_it_state(instruction.next_it_state);
}

bool Cpu::in_thumb_state() const {
  return (view_.thumb != nullptr ? *view_.thumb : xpsr() & kThumbState) != 0;
}

CoreRegisters Cpu::registers() const {
  CoreRegisters values{};
  for (unsigned n = 0; n < 15; ++n) {
    values[n] = reg(n);
  }
  values[15] = pc();
  return values;
}

std::uint32_t Cpu::xpsr() const { return read(UC_ARM_REG_XPSR); }

void Cpu::set_xpsr(std::uint32_t value) { write(UC_ARM_REG_EAPSR_NZCVQG, value); }

std::uint8_t Cpu::it_state() const {
  if (view_.it_state != nullptr) {
    return static_cast<std::uint8_t>(*view_.it_state);
  }
  const std::uint32_t status = xpsr();
  return static_cast<std::uint8_t>((status >> 25 & 3) | (status >> 8 & 0xFC));
}

void Cpu::set_it_state(std::uint8_t state) {
  if (view_.it_state == nullptr) {
    return set_xpsr((xpsr() & ~kItMask) | (state & 3U) << 25 | (state & 0xFCU) << 8);
  }
  *view_.it_state = state;
}

std::uint32_t Cpu::float_reg(unsigned number) const {
  return view_.floats != nullptr ? view_.floats[number]
                                 : read(UC_ARM_REG_S0 + static_cast<int>(number));
}

void Cpu::set_float_reg(unsigned number, std::uint32_t value) {
  if (view_.floats == nullptr) {
    return write(UC_ARM_REG_S0 + static_cast<int>(number), value);
  }
  view_.floats[number] = value;
}

std::uint32_t Cpu::fpscr() const { return read(UC_ARM_REG_FPSCR); }

void Cpu::set_fpscr(std::uint32_t value) { write(UC_ARM_REG_FPSCR, value); }

bool Cpu::set_float_defaults(const FloatDefaults& defaults) {
  if (defaults != float_defaults_ && !write_float_defaults(handle(), defaults)) {
    return false;
  }
  float_defaults_ = defaults;
  return true;
}

bool Cpu::opens_float_context() const {
  return float_defaults_.automatic_context &&
         (read(UC_ARM_REG_CONTROL) & kControlFloatContext) == 0;
}

void Cpu::open_float_context() {
  if (opens_float_context()) {
    CpuMode next = mode();
    next.control |= kControlFloatContext;
    set_mode(next);
    set_fpscr(float_defaults_.fpdscr);
  }
}

std::uint32_t Cpu::fpscr_for_next_instruction() const {
  return opens_float_context() ? float_defaults_.fpdscr : fpscr();
}

bool Cpu::privileged() const {
  return read(UC_ARM_REG_IPSR) != 0 || (read(UC_ARM_REG_CONTROL) & kControlUnprivileged) == 0;
}

bool Cpu::on_process_stack() const {
  return CpuMode{read(UC_ARM_REG_IPSR), read(UC_ARM_REG_CONTROL)}.on_process_stack();
}

// Unicorn gives the host no more rights than MRS and MSR give the guest, so these two pass through
// handler mode to gain privilege.
CpuMode Cpu::mode() {
  if (view_.mode != nullptr) {
    return view_.mode->read();
  }
  CpuMode mode{read(UC_ARM_REG_IPSR), read(UC_ARM_REG_CONTROL)};
  const bool hidden = !mode.privileged();
  if (hidden) {
    write(UC_ARM_REG_IPSR, 1);
  }
  mode.msp = read(UC_ARM_REG_MSP);
  mode.psp = read(UC_ARM_REG_PSP);
  mode.primask = read(UC_ARM_REG_PRIMASK);
  mode.basepri = read(UC_ARM_REG_BASEPRI);
  mode.faultmask = read(UC_ARM_REG_FAULTMASK);
  if (hidden) {
    write(UC_ARM_REG_IPSR, 0);
  }
  return mode;
}

void Cpu::set_mode(CpuMode mode) {
  mode.control &=
      kControlUnprivileged | kControlProcessStack | (has_fpu() ? kControlFloatContext : 0);
  mode.msp &= kSpBits;
  mode.psp &= kSpBits;
  mode.primask &= 1;
  mode.basepri &= priority_mask_;
  mode.faultmask &= 1;
  if (view_.mode != nullptr) {
    return view_.mode->write(mode);
  }
  write(UC_ARM_REG_IPSR, 1);
  write(UC_ARM_REG_MSP, mode.msp);
  write(UC_ARM_REG_PSP, mode.psp);
  write(UC_ARM_REG_PRIMASK, mode.primask);
  write(UC_ARM_REG_BASEPRI, mode.basepri);
  write(UC_ARM_REG_FAULTMASK, mode.faultmask);
  // Only a privileged thread can choose its stack.
  write(UC_ARM_REG_CONTROL, 0);
  write(UC_ARM_REG_IPSR, 0);
  write(UC_ARM_REG_CONTROL, mode.control);
  write(UC_ARM_REG_IPSR, mode.exception);
  // No other write makes Unicorn 2.0.1 note the mode for its translator.
  write(UC_ARM_REG_APSR_NZCV, xpsr());
}

}  // namespace srsim
