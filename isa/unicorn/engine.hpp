#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "srsim/isa/blocks/block_store.hpp"
#include "srsim/isa/mpu/mpu.hpp"
#include "srsim/isa/report/origin.hpp"
#include "srsim/isa/unicorn/cpu.hpp"

namespace srsim {

/// The core, as an engine sees it. `registers` are r0 to r14; SP, LR and those that the
/// instruction uses are valid. None of these throws.
class EngineClient {
 public:
  virtual ~EngineClient() = default;
  /// Before a block that the clock's budget does not cover, or that has a probe or a breakpoint;
  /// and before each single step, if the blocks' rules protect. False: stop before it.
  virtual bool enter(Block& block, const std::uint32_t* registers) = 0;
  /// Before the last instruction of an attended or hosted block, if its condition holds. It charges
  /// the block. False: stop before that instruction.
  virtual bool attend(Block& block, const std::uint32_t* registers) = 0;
  /// A transfer of that instruction. False for a bus error: the engine then stops before the next
  /// instruction at the latest.
  virtual bool transfer(std::uint32_t address, unsigned size, bool is_write,
                        std::uint32_t& value) = 0;
  /// A bound register has refused a transfer. The engine stops before the instruction, which is
  /// charged.
  virtual void bus_error(const Instruction& instruction, std::uint32_t address,
                         const char* cause) = 0;
  /// The engine stops before an instruction that it can run only as a single step.
  virtual void step_next() = 0;
};

/// All that an engine works with.
struct EngineParts {
  Cpu& cpu;
  Bus& bus;
  Mpu& mpu;
  BlockStore& blocks;
  Tariff& tariff;
  Clock& clock;
  EngineClient& client;
  /// The engine sets it before it goes to a bound register.
  Origin& origin;
  /// Kept at the least value that SP has had.
  std::uint32_t& lowest_sp;
};

/// Runs guest code on Unicorn, from the processor's present state until the client or an
/// exception stops it.
class Engine {
 public:
  virtual ~Engine() = default;
  /// `least` is kUsual, kShort or kEach.
  virtual CpuStop run(Attention least) = 0;
};

/// Why there can be no fast engine in this process, if so. The first call checks it, quickly.
const std::optional<std::string>& fast_engine_obstacle();

/// Each opens `parts.cpu` anew. The fast one must have no obstacle.
std::unique_ptr<Engine> make_plain_engine(const EngineParts& parts);
std::unique_ptr<Engine> make_fast_engine(const EngineParts& parts);

}  // namespace srsim
