#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "srsim/isa/access/access_check.hpp"
#include "srsim/isa/core/stops.hpp"
#include "srsim/isa/engine/engine.hpp"

namespace srsim {

struct Parts;

/// An instruction that has been charged, and that the core must finish.
struct Trap {
  enum class Kind { kSkip, kHosted, kFault, kExclusiveStore, kEndlessLoop, kErratum };
  Kind kind = Kind::kSkip;
  Instruction instruction;
  Fault fault{};
  /// Set if the instruction may have changed registers before it faulted.
  std::optional<CoreRegisters> registers_before{};
};

/// The core's side of a running engine: it admits blocks, and charges those whose cost varies.
class Executor final : public EngineClient {
 public:
  explicit Executor(Parts& parts) : parts_(parts) {}

  /// The engine will stop at this count of instructions. True if it is to take single steps.
  bool prepare(std::uint64_t instruction_limit);
  /// After the engine has stopped.
  std::optional<Trap> finish();

  bool enter(Block& block, const std::uint32_t* registers) override;
  bool observe(Block& block, bool condition_holds, const std::uint32_t* registers) override;
  void retreat(Block& block, std::uint32_t address) override;
  bool transfer(std::uint32_t address, unsigned size, bool is_write, std::uint32_t& value) override;

 private:
  void note_miss(Block& block);
  bool renew_budget(Block& block, std::uint32_t sp);
  void settle_stack(std::uint32_t sp);
  void charge(Exit& exit);
  // These three return false. They are kept out of line, to keep their callers' frames small.
  [[gnu::noinline]] bool trap(const Block& block, Trap::Kind kind);
  [[gnu::noinline]] bool charge_and_fault(Block& block, const Fault& fault);
  [[gnu::noinline]] bool trap_bus_error(std::uint32_t address, const char* cause);
  bool observe_hosted(Block& block);
  bool observe_operands(Block& block, const std::uint32_t* registers);
  bool observe_access(Block& block, const std::uint32_t* registers);
  bool examine_access(Block& block, std::uint32_t address);
  void open_window(Block& block, std::uint32_t address);
  bool observe_notable(Block& block, const std::uint32_t* registers);
  bool spin(Block& block);

  Parts& parts_;
  std::uint64_t instruction_limit_ = 0;
  std::uint64_t next_poll_ = 0;
  /// Single steps are taken up to this count, because a deadline lies inside a block.
  std::uint64_t steps_until_ = 0;
  std::optional<Trap> trap_;
  /// The address of an instruction that may have changed stacks, and SP before it.
  std::optional<std::pair<std::uint32_t, std::uint32_t>> stack_move_;

  // The observed access that is under way.
  const Instruction* accessor_ = nullptr;
  Exit* access_exit_ = nullptr;
  std::uint32_t access_address_ = 0;
  CoreRegisters registers_before_{};
};

}  // namespace srsim
