#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "srsim/isa/blocks/block_store.hpp"
#include "srsim/isa/rtt/search.hpp"
#include "srsim/isa/rtt/terminal.hpp"

namespace srsim::rtt {

/// A debug probe that is infinitely quick: the engine stops after each store to a control block,
/// and the probe answers before the next instruction. So no buffer fills, and the guest's counts
/// do not depend on the engine or the host.
class Probe {
 public:
  Probe(const Program& program, Bus& bus, BlockStore& blocks, const Clock& clock, Console& console,
        Warnings& warnings);

  /// Before and after the engine runs.
  void serve() {
    if (!terminals_.empty() || search_) {
      look();
    }
  }
  /// The count of instructions at which it must be served, or kNever.
  std::uint64_t next_search() const { return next_search_; }
  void before_system_reset();
  /// When the run has ended: it searches now, if it has to.
  void finish();

 private:
  void look();
  /// False if no control block is ready.
  bool exchange();
  void adopt(const ControlBlock& block);

  Bus& bus_;
  BlockStore& blocks_;
  const Clock& clock_;
  Console& console_;
  Warnings& warnings_;
  std::vector<Terminal> terminals_;
  std::optional<Search> search_;
  std::uint64_t next_search_ = kNever;
};

}  // namespace srsim::rtt
