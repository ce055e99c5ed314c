#pragma once

#include <algorithm>
#include <cstdint>

namespace srsim {

struct Tally {
  std::uint64_t instructions = 0;
  std::uint64_t cycles = 0;

  Tally& operator+=(const Tally& other) {
    instructions += other.instructions;
    cycles += other.cycles;
    return *this;
  }
  Tally operator-(const Tally& other) const {
    return {instructions - other.instructions, cycles - other.cycles};
  }
};

/// The run's instructions and cycles, and the number of the pipeline's state, in one word.
///
/// From the top: state (20 bits), a guard bit, cycles left (21), a guard bit, instructions left
/// (21). One subtraction charges a block, and one more tells whether the next may start: its state
/// is the expected one, and neither budget borrows from its guard.
class Meter {
 public:
  static constexpr std::uint32_t kMaxStates = 1U << 18;
  static constexpr unsigned kStateShift = 44;
  static constexpr std::uint64_t kMismatch = ~0ULL << 43 | 1ULL << 21;
  static constexpr std::uint64_t kExpired = 1ULL << 63;
  /// A requirement that no word meets.
  static constexpr std::uint64_t kUnmeetable = 3ULL << 61;

  /// What a block asks for, whose last instruction starts `lead` cycles after its first.
  static constexpr std::uint64_t requirement(std::uint32_t state, std::uint64_t lead,
                                             std::uint64_t instructions) {
    return pack(state, kSlack + lead + 1, instructions);
  }
  static constexpr std::uint64_t cost(std::uint32_t from_state, std::uint32_t to_state,
                                      std::uint64_t cycles, std::uint64_t instructions) {
    return pack(std::uint64_t{from_state} - to_state, cycles, instructions);
  }

  std::uint64_t instructions() const { return tally().instructions; }
  std::uint64_t cycles() const { return tally().cycles; }
  Tally tally() const { return tally_at(word_); }
  /// For a value that the word has had since the last `grant` or `add`.
  Tally tally_at(std::uint64_t word) const {
    return {end_.instructions - (word & kField), end_.cycles - (word >> 22 & kField)};
  }
  std::uint32_t state() const {
    return static_cast<std::uint32_t>(word_ >> kStateShift) % kMaxStates;
  }

  bool meets(std::uint64_t requirement) const { return ((word_ - requirement) & kMismatch) == 0; }
  /// Only for a block whose requirement was met.
  void charge(std::uint64_t cost) { word_ -= cost; }
  void refund(std::uint64_t cost) { word_ += cost; }

  /// Lets blocks run for this long. They also stop after a slice of a few milliseconds.
  void grant(const Tally& budget) {
    const Tally left{std::min(budget.instructions, kSlice),
                     std::min(budget.cycles, kSlice) + kSlack};
    end_ = tally();
    end_ += left;
    word_ = pack(state(), left.cycles, left.instructions);
  }
  /// No block starts before the next `grant`.
  void expire() { word_ |= kExpired; }

  /// Time that no block accounts for.
  void add(const Tally& amount) {
    end_ += amount;
    expire();
  }
  void set_state(std::uint32_t next) { word_ -= cost(state(), next, 0, 0); }

  /// For generated code.
  std::uint64_t* word() { return &word_; }

 private:
  static constexpr std::uint64_t kField = (1U << 21) - 1;
  static constexpr std::uint64_t kSlice = 1U << 18;
  /// More than any one instruction takes, for the last may end past the budget.
  static constexpr std::uint64_t kSlack = 1U << 15;

  static constexpr std::uint64_t pack(std::uint64_t state, std::uint64_t cycles,
                                      std::uint64_t instructions) {
    return (state << kStateShift) + (cycles << 22) + instructions;
  }

  std::uint64_t word_ = 0;
  Tally end_;
};

}  // namespace srsim
