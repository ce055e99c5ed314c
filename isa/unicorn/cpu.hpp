#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/registers.hpp"
#include "srsim/isa/unicorn/float_defaults.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

inline constexpr std::uint32_t kThumbState = 1U << 24;        // in xPSR
inline constexpr std::uint32_t kExceptionNumberMask = 0x1FF;  // in xPSR
inline constexpr std::uint32_t kControlUnprivileged = 1;
inline constexpr std::uint32_t kControlProcessStack = 2;
inline constexpr std::uint32_t kControlFloatContext = 4;
/// The bits that a stack pointer has.
inline constexpr std::uint32_t kSpBits = ~3U;
/// The ITSTATE with which Unicorn runs one instruction of an IT block, whatever the flags.
inline constexpr std::uint8_t kLastOfAlways = 0xE8;

/// The registers that decide privilege, stack and priority.
struct CpuMode {
  std::uint32_t exception = 0;  // 0 in thread mode
  std::uint32_t control = 0;
  std::uint32_t msp = 0;
  std::uint32_t psp = 0;
  std::uint32_t primask = 0;
  std::uint32_t basepri = 0;
  std::uint32_t faultmask = 0;

  bool on_process_stack() const { return exception == 0 && (control & kControlProcessStack) != 0; }
  bool privileged() const { return exception != 0 || (control & kControlUnprivileged) == 0; }
  std::uint32_t& sp() { return on_process_stack() ? psp : msp; }
};

enum class CpuStop {
  kOther,  // on request, or at code that cannot be fetched
  kExceptionReturn,
  kUndefinedInstruction,
};

class ModeView {
 public:
  virtual ~ModeView() = default;
  virtual CpuMode read() const = 0;
  /// Takes only bits that exist.
  virtual void write(const CpuMode& mode) = 0;
};

/// Where Unicorn keeps the registers that an exception moves.
struct RegisterView {
  std::uint32_t* core = nullptr;
  std::uint32_t* floats = nullptr;
  std::uint32_t* thumb = nullptr;
  std::uint32_t* it_state = nullptr;
  ModeView* mode = nullptr;
};

/// Unicorn's processor with the map's memory, through its public interface unless it is given a
/// view.
class Cpu {
 public:
  /// `priority_mask` has the bits of BASEPRI that exist.
  Cpu(CpuModel model, const Bus& bus, std::uint8_t priority_mask = 0xFF)
      : model_(model), bus_(bus), priority_mask_(priority_mask) {}

  bool has_fpu() const { return model_ != CpuModel::kCortexM3; }
  std::uint8_t priority_mask() const { return priority_mask_; }

  /// Starts a new Unicorn, with no translations or hooks, and the registers of the old one if
  /// there was one. Throws Error.
  void open();
  /// A quicker way to the registers, until the next `open`.
  void use_view(const RegisterView& view) { view_ = view; }
  uc_struct* handle() const { return handle_.get(); }
  /// Runs until something stops it.
  CpuStop start();
  void stop();
  void drop_translations(std::uint32_t address, std::uint32_t size);

  /// r0 to r14.
  std::uint32_t reg(unsigned number) const;
  void set_reg(unsigned number, std::uint32_t value);
  std::uint32_t pc() const;
  /// Bit 0 is the Thumb state.
  void branch(std::uint32_t target);
  void go_to(const Instruction& instruction);
  void go_past(const Instruction& instruction);
  CoreRegisters registers() const;
  bool in_thumb_state() const;
  std::uint32_t xpsr() const;
  /// All but the exception number, which is part of the mode.
  void set_xpsr(std::uint32_t value);
  std::uint8_t it_state() const;
  void set_it_state(std::uint8_t state);
  std::uint32_t float_reg(unsigned number) const;
  void set_float_reg(unsigned number, std::uint32_t value);
  std::uint32_t fpscr() const;
  void set_fpscr(std::uint32_t value);

  /// Only while it is stopped. False if this Unicorn gives no way to set them.
  bool set_float_defaults(const FloatDefaults& defaults);

  /// What any floating-point instruction does first, even one that then faults.
  void open_float_context();
  /// As it will be after that.
  std::uint32_t fpscr_for_next_instruction() const;

  CpuMode mode();
  void set_mode(CpuMode mode);
  bool privileged() const;
  bool on_process_stack() const;

  /// The local exclusive monitor. Unicorn has one too, but that knows nothing of exceptions.
  bool monitor_is_open = false;
  /// FPCCR.LSPACT: the core must see the next floating-point instruction before it runs.
  bool owes_float_save = false;
  /// At an exception return: the kind of branch that asked for it.
  TimingClass last_branch = TimingClass::kNone;

 private:
  struct Closer {
    void operator()(uc_struct* handle) const;
  };
  struct Snapshot;

  bool opens_float_context() const;
  std::uint32_t read(int id) const;
  void write(int id, std::uint32_t value);

  CpuModel model_;
  const Bus& bus_;
  std::uint8_t priority_mask_;
  std::unique_ptr<uc_struct, Closer> handle_;
  RegisterView view_;
  CpuStop stop_ = CpuStop::kOther;
  FloatDefaults float_defaults_;
};

}  // namespace srsim
