#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

#include "srsim/isa/count/block_store.hpp"
#include "srsim/isa/count/tariff.hpp"
#include "srsim/isa/engine/cpu.hpp"

namespace srsim {

/// The core, as an engine sees it. `registers` are r0 to r14; SP, LR and those that the
/// instruction uses are valid. None of these throws.
class EngineClient {
 public:
  virtual ~EngineClient() = default;
  /// Before a block, unless the meter meets its requirement. False: stop before it.
  virtual bool enter(Block& block, const std::uint32_t* registers) = 0;
  /// Before the last instruction of an observed block; it charges the block. False: stop before
  /// that instruction.
  virtual bool observe(Block& block, bool condition_holds, const std::uint32_t* registers) = 0;
  /// The instruction at `address` cannot go on unobserved, and the engine stops before it.
  virtual void retreat(Block& block, std::uint32_t address) = 0;
  /// A transfer of an observed instruction that is not to memory. False for a bus error: the engine
  /// then stops before the next instruction at the latest.
  virtual bool transfer(std::uint32_t address, unsigned size, bool is_write,
                        std::uint32_t& value) = 0;
};

/// All that an engine works with.
struct EngineParts {
  Cpu& cpu;
  const Bus& bus;
  BlockStore& blocks;
  Tariff& tariff;
  EngineClient& client;
  Meter& meter;
  /// The engine notes followed branches, once they are charged. It may note probes, in place of
  /// calling `enter` for them.
  Journal& journal;
  std::uint64_t& monitor;
  /// Kept at the least value that SP has had.
  std::uint32_t& lowest_sp;
  bool count_blocks = false;
  bool store_fix = true;
};

/// Runs guest code on Unicorn, from the processor's present state until the client or an
/// exception stops it.
class Engine {
 public:
  virtual ~Engine() = default;
  /// With `single_steps`, each block is one instruction.
  virtual CpuStop run(bool single_steps) = 0;
  /// Drops the translations of this code.
  virtual void forget(AddressRange code) = 0;
};

/// Each opens `parts.cpu` anew.
std::unique_ptr<Engine> make_plain_engine(const EngineParts& parts);
/// Null if this Unicorn or this host does not allow it.
std::unique_ptr<Engine> make_fast_engine(const EngineParts& parts);

}  // namespace srsim
