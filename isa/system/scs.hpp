#pragma once

#include <map>

#include "srsim/isa/count/block_store.hpp"
#include "srsim/isa/report/warnings.hpp"
#include "srsim/isa/system/core_device.hpp"
#include "srsim/isa/system/fault.hpp"
#include "srsim/isa/system/nvic.hpp"
#include "srsim/isa/system/systick.hpp"

namespace srsim {

/// The system control block's registers that steer the core.
struct SystemControl {
  static constexpr std::uint32_t kSleepOnExit = 2;              // in scr
  static constexpr std::uint32_t kEventOnPending = 16;          // in scr
  static constexpr std::uint32_t kThreadFromNested = 1;         // in ccr
  static constexpr std::uint32_t kUserMayPend = 2;              // in ccr
  static constexpr std::uint32_t kTrapUnaligned = 8;            // in ccr
  static constexpr std::uint32_t kTrapDivision = 16;            // in ccr
  static constexpr std::uint32_t kAlignStack = 0x200;           // in ccr
  static constexpr std::uint32_t kSavePending = 1;              // in fpccr
  static constexpr std::uint32_t kAutomaticContext = 1U << 31;  // in fpccr
  static constexpr std::uint32_t kLazyStacking = 1U << 30;      // in fpccr

  std::uint32_t vtor = 0;
  std::uint32_t scr = 0;
  std::uint32_t ccr = kAlignStack;
  std::uint32_t cfsr = 0;
  std::uint32_t hfsr = 0;
  std::uint32_t mmfar = 0;
  std::uint32_t bfar = 0;
  std::uint32_t cpacr = 0;
  std::uint32_t demcr = 0;
  std::uint32_t fpccr = kAutomaticContext | kLazyStacking;
  std::uint32_t fpcar = 0;
  std::uint32_t fpdscr = 0;
  /// False for a program without one, until it writes VTOR.
  bool has_vector_table = false;
  bool reset_requested = false;
  bool float_defaults_changed = false;
};

/// The system control space: the registers of SysTick, the NVIC and the system control block.
class Scs final : public CoreDevice {
 public:
  Scs(const CpuSpec& spec, Nvic& controller, Cpu& cpu, RunState& run, BlockStore& blocks,
      Warnings& warnings);

  Nvic& nvic;
  SystemControl control;

  void reset(bool has_vector_table, std::uint32_t vector_table);
  std::uint64_t next_tick() const { return systick_.next_interrupt(); }
  void advance_timer(std::uint64_t cycle);
  /// After a change that can make an exception due.
  void recheck_pending();

  std::optional<std::uint32_t> peek(std::uint32_t offset, std::uint64_t cycle) const override;
  void was_read(std::uint32_t offset, std::uint64_t cycle) override;
  bool write(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes,
             std::uint64_t cycle) override;
  std::span<const CoreRegisterName> names() const override;
  bool is_public(std::uint32_t offset) const override;

 private:
  std::optional<std::uint32_t> read_control(std::uint32_t offset) const;
  bool write_control(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes);
  void write_timer(std::uint32_t offset, std::uint32_t value, std::uint32_t lanes);
  void set_alignment_trap();
  void set_coprocessor_access(std::uint32_t value);

  CpuSpec spec_;
  Cpu& cpu_;
  RunState& run_;
  BlockStore& blocks_;
  Warnings& warnings_;
  SysTick systick_;
  /// Registers that read back and do nothing, by offset.
  std::map<std::uint32_t, std::uint32_t> inert_;
};

}  // namespace srsim
