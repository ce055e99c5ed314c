#pragma once

#include <utility>

#include "srsim/isa/unicorn/cpu.hpp"
#include "srsim/isa/unicorn/fast/hooks.hpp"
#include "srsim/isa/unicorn/fast/survey.hpp"

namespace srsim::qemu {

/// Through Unicorn's interface, each exception would take some thirty calls.
class ModeInEnv final : public ModeView {
 public:
  explicit ModeInEnv(const Instance& unicorn) : unicorn_(unicorn) {}

  CpuMode read() const override {
    CpuMode mode{
        .exception = at(layout_.exception),
        .control = at(layout_.control) | (at(layout_.float_control) & kControlFloatContext),
        .msp = sp(),
        .psp = at(layout_.other_sp),
        .primask = at(layout_.primask),
        .basepri = at(layout_.basepri),
        .faultmask = at(layout_.faultmask)};
    if (mode.on_process_stack()) {
      std::swap(mode.msp, mode.psp);
    }
    return mode;
  }

  void write(const CpuMode& mode) override {
    at(layout_.exception) = mode.exception;
    at(layout_.control) = mode.control & ~kControlFloatContext;
    at(layout_.float_control) = mode.control & kControlFloatContext;
    sp() = mode.on_process_stack() ? mode.psp : mode.msp;
    at(layout_.other_sp) = mode.on_process_stack() ? mode.msp : mode.psp;
    at(layout_.primask) = mode.primask;
    at(layout_.basepri) = mode.basepri;
    at(layout_.faultmask) = mode.faultmask;
    __real_arm_rebuild_hflags_arm(unicorn_.env);
  }

 private:
  std::uint32_t& at(std::ptrdiff_t offset) const { return unicorn_.word_at(offset); }
  std::uint32_t& sp() const { return (&at(unicorn_.registers_offset))[kSp]; }

  const Instance& unicorn_;
  const Layout& layout_ = known_layout();
};

}  // namespace srsim::qemu
