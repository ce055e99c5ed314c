#pragma once

#include <cstdint>
#include <optional>

#include "srsim/isa/profile/activity.hpp"
#include "srsim/isa/run/pacer.hpp"
#include "srsim/isa/run/routed_access.hpp"
#include "srsim/isa/run/stops.hpp"
#include "srsim/isa/system/float_context.hpp"
#include "srsim/isa/system/mpu_check.hpp"
#include "srsim/isa/system/sleep.hpp"
#include "srsim/isa/unicorn/engine.hpp"

namespace srsim {

/// The core's side of a running engine: it admits blocks, and attends to the instructions that
/// generated code cannot deal with alone.
class Executor final : public EngineClient {
 public:
  Executor(Cpu& cpu, Bus& bus, Clock& clock, BlockStore& blocks, Tariff& tariff, const Nvic& nvic,
           const MpuCheck& mpu, const Sleep& sleep, FloatContext& floats, Stops& stops,
           RoutedAccess& access, Activity& activity)
      : cpu_(cpu),
        bus_(bus),
        clock_(clock),
        blocks_(blocks),
        tariff_(tariff),
        nvic_(nvic),
        mpu_(mpu),
        sleep_(sleep),
        floats_(floats),
        stops_(stops),
        access_(access),
        activity_(activity) {}

  struct Stop {
    CpuStop cpu;
    std::optional<Trap> trap;
  };
  /// Runs the engine, up to this count of instructions at most.
  Stop run(Engine& engine, std::uint64_t instruction_limit);

  bool enter(Block& block, const std::uint32_t* registers) override;
  bool attend(Block& block, const std::uint32_t* registers) override;
  bool transfer(std::uint32_t address, unsigned size, bool is_write,
                std::uint32_t& value) override {
    return access_.transfer(address, size, is_write, value);
  }
  void bus_error(const Instruction& instruction, std::uint32_t address, const char* cause) override;
  void step_next() override { pacer_.take_step(); }

 private:
  struct StackMove {
    std::uint32_t pc;
    std::uint32_t old_sp;
  };

  void settle_stack(std::uint32_t sp);
  /// Returns what `Tariff::take` does.
  std::int32_t charge(Block& block, const Outcome& outcome);
  // These three return false.
  bool pause_before_last(Block& block);
  [[gnu::noinline]] bool trap(const Block& block, Trap::Kind kind);
  [[gnu::noinline]] bool charge_and_fault(Block& block, const Fault& fault);
  bool stops_at_watchpoint(const Block& block, const std::uint32_t* registers);
  bool save_floats(Block& block, const std::uint32_t* registers);
  bool attend_to_hosted(Block& block);
  bool attend_to_access(Block& block, const std::uint32_t* registers);
  bool attend_to_operands(Block& block, const std::uint32_t* registers);
  bool spin(Block& block);

  Cpu& cpu_;
  Bus& bus_;
  Clock& clock_;
  BlockStore& blocks_;
  Tariff& tariff_;
  const Nvic& nvic_;
  const MpuCheck& mpu_;
  const Sleep& sleep_;
  FloatContext& floats_;
  Stops& stops_;
  RoutedAccess& access_;
  Activity& activity_;
  Pacer pacer_{clock_};
  std::optional<Trap> trap_;
  /// An instruction that may have changed stacks, until the new SP is known.
  std::optional<StackMove> stack_move_;
};

}  // namespace srsim
