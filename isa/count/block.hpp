#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "srsim/isa/count/meter.hpp"
#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/timing/pipeline.hpp"

namespace srsim {

/// The price of a block for one entry state and one outcome of its last instruction.
struct Exit {
  std::uint64_t cost = 0;  // for the meter; 0 until it is worked out
  std::uint64_t count = 0;
  std::uint32_t cycles = 0;
  /// From the last instruction's first transfer to its end.
  std::int32_t cycles_after_access = 0;
  std::uint64_t stall_cycles = 0;
  Outcome outcome;

  /// Counts one more use, and returns the cost.
  std::uint64_t use() {
    ++count;
    return cost;
  }
};

/// A block as it is entered in one state of the pipeline.
struct Entry {
  std::uint32_t state = 0;
  std::uint32_t lead = 0;  // cycles before the last instruction
  std::uint64_t requirement = 0;
  /// The first is for a failed condition, the second for the usual outcome.
  std::vector<Exit> exits;
  PipelineState before_last;
};

/// Instructions whose cost is known beforehand, and a last one whose cost or effect may vary.
struct Block {
  static constexpr std::uint64_t kNoRepeat = ~0ULL;

  /// What generated code reads and writes: a copy of one entry.
  struct Hot {
    std::uint64_t requirement = Meter::kUnmeetable;
    std::array<std::uint64_t, 2> cost{};
    std::array<std::uint64_t, 2> count{};
    /// An access that starts in this range is to plain memory. Its exit is found by the address
    /// modulo 4, plus 4 if the condition holds. For a division the range is that of the divisor,
    /// and the first pointer is to all its exits.
    std::uint64_t window_base = 0;
    std::uint64_t window_size = 0;
    std::array<Exit*, 8> window_exits{};
    Entry* entry = nullptr;
  };
  static constexpr std::size_t kWays = 8;
  /// One, or kWays for a block whose entry state keeps changing. The state's number picks one.
  std::vector<Hot> ways;
  /// Of the way that was picked last, in bytes.
  std::uint64_t way_offset = 0;
  /// See Journal::probe_key.
  std::uint64_t idle_repeat = kNoRepeat;
  std::uint64_t misses = 0;
  std::uint64_t first_miss_at = 0;

  /// A region wants to know when the block starts.
  bool probed = false;
  /// It starts a function that is a region.
  bool starts_function = false;
  /// The debugger may want to stop before it.
  bool has_breakpoint = false;
  /// The profile wants to know when its last instruction branches.
  bool followed = false;
  /// The core looks at the last instruction before it runs.
  bool observed = false;
  /// But it need not, if its address or its divisor falls in the window.
  bool windowed = false;
  /// The core runs the last instruction itself.
  bool hosted = false;
  /// Beside its cost, the last instruction matters to the stack gauge or the core.
  bool notable = false;
  bool condition_matters = false;
  bool operands_matter = false;
  bool single = false;
  /// Its code or its marks have changed, so it must not start again.
  bool retired = false;
  unsigned fetch_wait_states = 0;
  /// Where the last instruction last reached a device, so that the address need not be decoded
  /// again.
  std::uint64_t device_address = ~0ULL;
  /// The profile's index of the call that the block made last.
  std::uint32_t last_call = 0;
  /// The regions' index of the block's address.
  std::uint32_t region_site = ~0U;

  std::vector<Instruction> instructions;
  std::vector<std::unique_ptr<Entry>> entries;

  Hot& hot() { return ways[way_offset / sizeof(Hot)]; }
  Entry& entry() { return *hot().entry; }
  const Instruction& last() const { return instructions.back(); }
  std::uint32_t address() const { return instructions.front().address; }
  std::uint32_t end() const { return last().address + last().size; }
};

}  // namespace srsim
