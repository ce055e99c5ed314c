#pragma once

#include <cstdint>

namespace srsim {

/// A point in the run, or an amount of it.
struct Tally {
  std::uint64_t instructions = 0;
  std::uint64_t cycles = 0;

  constexpr Tally& operator+=(const Tally& other) {
    instructions += other.instructions;
    cycles += other.cycles;
    return *this;
  }
  constexpr Tally operator+(const Tally& other) const { return Tally(*this) += other; }
  constexpr Tally operator-(const Tally& other) const {
    return {instructions - other.instructions, cycles - other.cycles};
  }
  bool operator==(const Tally&) const = default;
};

/// The meter is one word that holds what is left of a budget, so that generated code can test it
/// and charge it with one subtraction each. From the top: the cycles left, signed; a guard bit that
/// the next field borrows from; and the instructions left.
namespace meter {

inline constexpr std::uint32_t kInstructionGuard = 1U << 14;
inline constexpr unsigned kCycleShift = 15;
inline constexpr std::uint32_t kSignBit = 1U << 31;

/// The largest budget. The last instruction may overrun it by as much again.
inline constexpr Tally kCapacity{kInstructionGuard - 1, (1U << 15) - 1};
/// One of these bits is set after a subtraction of more than was left.
inline constexpr std::uint32_t kOverdrawn = kSignBit | kInstructionGuard;

constexpr std::uint32_t word_for(const Tally& amount) {
  return static_cast<std::uint32_t>((amount.cycles << kCycleShift) + amount.instructions);
}

constexpr std::uint32_t instructions_left(std::uint32_t word) { return word % kInstructionGuard; }
constexpr std::int32_t cycles_left(std::uint32_t word) {
  return static_cast<std::int32_t>(word) >> kCycleShift;
}

/// The time at which the meter read `word`, for a budget that runs out at `end`.
constexpr Tally time_at(std::uint32_t word, const Tally& end) {
  return end - Tally{instructions_left(word), static_cast<std::uint64_t>(cycles_left(word))};
}

/// Between two readings in one budget.
constexpr Tally time_between(std::uint32_t earlier, std::uint32_t later) {
  return {instructions_left(earlier - later), (earlier - later) >> kCycleShift};
}

}  // namespace meter
}  // namespace srsim
