#pragma once

#include <cstdint>
#include <string_view>
#include <unordered_map>

#include "srsim/isa/machine.hpp"
#include "srsim/isa/profile/call_tree.hpp"
#include "srsim/isa/profile/ledger.hpp"
#include "srsim/isa/profile/regions.hpp"
#include "srsim/isa/profile/stack_gauge.hpp"

namespace srsim {

/// Follows which thread or handler runs, so that regions, calls and stack use go to the right one.
/// An interrupted one is known by the address of its exception frame, which also tells the tasks of
/// an operating system apart.
class Activity {
 public:
  Activity(const Program& program, const RunOptions& options, const Bus& bus, RunState& run,
           BlockStore& blocks, Tariff& tariff, Decoder& decoder);

  /// After a reset.
  void start(std::uint32_t pc, std::uint32_t sp);
  /// Sees each branch as it is decoded. True if it is to be followed.
  bool inspect_branch(const Instruction& branch);

  /// Notes that the block starts. False if that has retired it.
  bool probe(Block& block, std::uint32_t sp, std::uint32_t lr);
  /// Before the meter is granted or added to, and before any of the calls below.
  void read_journal();
  /// The instruction at `pc` has loaded SP or changed stacks.
  void stack_moved(std::uint32_t pc, std::uint32_t old_sp, std::uint32_t sp, bool on_process);
  StackGauge& gauge() { return gauge_; }

  void enter_handler(std::uint32_t frame, std::uint32_t msp, std::uint32_t handler);
  /// Its last instruction has run. One of the next two follows.
  void end_handler();
  void chain_handler(std::uint32_t handler);
  void leave_handler(std::uint32_t frame, std::uint32_t sp, bool on_process, std::uint32_t pc);
  /// Charges cycles to the handler's first instruction. They leave the pipeline idle.
  void spend_in_exception(std::string_view reason, std::uint64_t cycles);
  void spend(std::uint32_t address, std::string_view reason, std::uint64_t cycles);
  /// Charges the first instructions of a block that does not get to its end.
  void spend_on_prefix(Block& block, std::size_t length);

  bool profiling() const { return profiling_; }
  /// Before the blocks are cleared.
  void release_blocks();
  void finish(RunResult& result);
  /// After `finish`.
  std::vector<std::string> warnings() const { return regions_.sums().warnings(); }

 private:
  struct Context {
    /// Where it started.
    std::uint32_t function = 0;
    /// The time that has passed while others ran.
    Tally absence;
    Tally suspended_at;
    OpenRegions regions;
    CallStack calls;
    StackWindow process_stack;
  };

  Tally now() const { return meter_.tally() - current_.absence; }
  void begin_context(std::uint32_t function);
  void end_context(Context& context, const Tally& now);
  void end_all_contexts();
  void follow_branch(const Journal::Note& note, const Tally& now);
  std::uint32_t indirect_target(const Instruction& branch, std::uint32_t noted) const;

  const Program& program_;
  const Bus& bus_;
  Meter& meter_;
  Journal& journal_;
  BlockStore& blocks_;
  Tariff& tariff_;
  bool profiling_;
  Regions regions_;
  CallTree calls_;
  Ledger ledger_;
  StackGauge gauge_;
  Context current_;
  std::unordered_map<std::uint32_t, Context> suspended_;
  std::uint64_t probed_at_ = ~0ULL;
};

}  // namespace srsim
