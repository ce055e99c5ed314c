#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <string_view>
#include <utility>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/isa/timing/fetcher.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim {

/// What the floating-point unit is doing, or has just done.
struct FpuState {
  enum class Work : std::uint8_t { kNone, kShort, kAccumulation, kDivision };

  std::uint32_t results = 0;  // the registers that are still on their way
  Work work = Work::kNone;
  std::uint8_t cycles_left = 0;

  auto operator<=>(const FpuState&) const = default;
};

/// What one instruction leaves for the next. Small and canonical: the engine keeps a block's cost
/// for each state in which it was entered. The default value is an idle pipeline.
struct PipelineState {
  enum class Previous : std::uint8_t {
    kOther,
    kNarrow,  // an IT can fold onto it
    kLoad,
    kFloatLoad,
    kStore,  // to memory: a one-cycle integer store, or VSTM
    kRegisterOffsetStore,
    kBranch,  // taken
  };

  /// An idle pipeline whose fetch has yet to learn how long it waits.
  static PipelineState before_idle() {
    PipelineState state;
    state.fetch.queue = PrefetchQueue::about_to_fetch();
    state.fetch.unplayed = 1;
    return state;
  }

  Previous previous = Previous::kOther;
  bool after_access = false;
  std::uint8_t bank = kPlainMemory;  // that a single load or store has reached
  std::uint16_t cycles_left = 1;     // of the instruction before; `fetch` is as they begin
  std::uint16_t written = 0;         // core registers
  std::uint16_t late = 0;            // those of them that are too fresh for an address
  FetchState fetch;
  FpuState fpu;

  auto operator<=>(const PipelineState&) const = default;
};

/// What only running an instruction can tell. The default is the usual case.
struct Outcome {
  bool executed = true;             // false if its condition failed, or a CBZ or CBNZ fell through
  bool device = false;              // its access went to a peripheral, not to memory
  std::uint8_t misalignment = 0;    // its address modulo the size of a transfer
  std::uint8_t operand_cycles = 0;  // from `Pipeline::operand_cycles`
  std::uint8_t memory = kPlainMemory;  // the one that its access reached, by its number
  /// Also where that makes no difference to the price, so that `executed` may be true.
  bool condition_failed = false;

  bool operator==(const Outcome&) const = default;
};

/// The memory that holds an instruction: its number, and the base under which it was reached.
struct CodePlace {
  std::uint8_t memory = kPlainMemory;
  std::uint32_t base = 0;
};

/// A departure from an instruction's cost in the table.
struct Adjustment {
  std::string_view reason;  // a literal; "" in an unused place
  std::int32_t cycles = 0;
};

struct Step {
  PipelineState next;
  std::uint32_t cycles = 0;  // with the adjustments, and without a device's stall
  /// From the instruction's first cycle to its first transfer; further ones follow a cycle apart.
  /// A load's transfer comes one cycle after the last one of a device store right before it.
  std::int32_t access_cycle = 0;
  /// By the rules between neighbours and by its fetch; below 0 if it overlaps the one before.
  std::int32_t start_delay = 0;
  std::array<Adjustment, 11> adjustments{};
  /// From the code's memory, and from the outcome's.
  Traffic fetches{};
  Traffic loads{};
  /// What the DWT's LSUCNT and FOLDCNT count. An access that is pipelined can give a cycle back.
  std::int32_t access_overhead = 0;
  bool is_folded = false;
};

/// The most that `Pipeline::operand_cycles` gives.
inline constexpr std::uint8_t kMostOperandCycles = 13;
/// A division that takes fewer cycles than this has the quotient 0.
inline constexpr std::uint8_t kLeastFullDivisionCycles = 5;
/// A longer one takes a cycle more for each so many bits by which the dividend is the longer.
inline constexpr std::uint32_t kQuotientBitsPerCycle = 4;
/// What it gives for a division, by the leading zeros of the dividend's magnitude and then of the
/// divisor. A negative divisor has the column kNegativeDivisors plus its leading ones.
inline constexpr std::uint32_t kNegativeDivisors = 33;
using ByLeadingZeros = std::array<std::array<std::uint8_t, 2 * kNegativeDivisors>, 33>;
extern const ByLeadingZeros kDivisionCycles;

/// The timing model: a pure function of state, instruction, outcome and the caches' answers.
class Pipeline {
 public:
  explicit Pipeline(CpuModel model, MemoryTimings memories = {})
      : model_(model), memories_(std::move(memories)) {}

  const MemoryTimings& memories() const { return memories_; }

  /// `caches` may be null only if every memory answers at once.
  Step step(const PipelineState& state, const Instruction& instruction, const Outcome& outcome,
            const CodePlace& code = {}, Caches* caches = nullptr) const;
  /// What an outcome may name in place of `memory`, at the same price.
  std::uint8_t priced_as(const Instruction& instruction, std::uint8_t memory,
                         std::uint8_t code) const;

  /// Whatever the state and the answers, a path takes no longer than the sum of the first for its
  /// aligned, fixed-price instructions, plus the second.
  std::uint32_t most_cycles(const Instruction& instruction, const Outcome& outcome,
                            const CodePlace& place) const;
  std::uint32_t most_cycles_left_over() const;

  /// False if `step` gives the same cycles whether or not the condition holds, and states that
  /// differ only in the registers written.
  bool condition_matters(const Instruction& instruction) const;
  /// True if `next` can cost more because of a core register that `instruction` has just written.
  static bool can_delay(const Instruction& instruction, const Instruction& next);
  /// True for a division, and for a Cortex-M3's long multiplies.
  bool operands_matter(const Instruction& instruction) const;
  static std::uint8_t operand_cycles(const Instruction& instruction, std::uint32_t first,
                                     std::uint32_t second);

 private:
  std::uint8_t half_for(const Instruction& instruction, std::uint8_t memory) const;
  Step pass(const PipelineState& state, const Instruction& instruction, const Outcome& outcome,
            const CodePlace& code, Caches* caches) const;

  CpuModel model_;
  MemoryTimings memories_;
};

}  // namespace srsim
