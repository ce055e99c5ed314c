#pragma once

#include <compare>
#include <cstdint>

namespace srsim {

/// The core's three words of prefetched code, and the bus that fills them. A fetch has a cycle for
/// its address and then one for its data, plus wait states; one fetch's address overlaps the data
/// of the one before. The default value is that of the cycle in which a branch target is decoded.
class PrefetchQueue {
 public:
  /// `skipped` is 1 if the first word's low halfword is used up, and 0 otherwise.
  constexpr int halfwords(int skipped) const { return 2 * words_ - skipped; }
  constexpr void pop(int words) { words_ = static_cast<std::uint8_t>(words_ - words); }

  /// Asks for the next word if it will fit once `leaving` halfwords have left.
  constexpr void top_up(int skipped, int leaving = 0) {
    // The decoder's own register takes up a word, however little is in it.
    const int held = words_ == 0 ? 0 : words_ == 1 ? 2 : halfwords(skipped);
    const int coming = data_ == Fetch::kWanted ? 2 : 0;
    if (address_ == Fetch::kNone && held + coming + 2 - leaving <= kCapacity) {
      address_ = Fetch::kWanted;
    }
  }

  /// Asks for the target of a branch that will not be taken.
  constexpr void fetch_in_vain() {
    if (address_ == Fetch::kNone) {
      address_ = Fetch::kUnwanted;
    }
  }

  /// Drops all but the branch itself, which counts as one word, and asks for its target. The bus
  /// cannot take back a fetch that it has begun.
  constexpr void redirect() {
    words_ = 1;
    data_ = data_ == Fetch::kNone ? Fetch::kNone : Fetch::kUnwanted;
    address_ = address_ == Fetch::kNone ? Fetch::kWanted : Fetch::kUnwanted;
  }

  constexpr bool is_waiting(unsigned wait_states) const {
    return data_ != Fetch::kNone && waited_ < wait_states;
  }

  /// Ends a cycle. No fetch begins while a data access has the memory.
  constexpr void tick(unsigned wait_states, bool memory_is_taken = false) {
    if (is_waiting(wait_states)) {
      ++waited_;
      return;
    }
    pop(data_ == Fetch::kWanted ? -1 : 0);
    waited_ = 0;
    data_ = Fetch::kNone;
    if (!memory_is_taken) {
      data_ = address_;
      address_ = Fetch::kNone;
    }
  }

  auto operator<=>(const PrefetchQueue&) const = default;

 private:
  enum class Fetch : std::uint8_t { kNone, kWanted, kUnwanted };
  static constexpr int kCapacity = 6;  // halfwords

  std::uint16_t waited_ = 0;
  std::uint8_t words_ = 1;
  Fetch data_ = Fetch::kWanted;
  Fetch address_ = Fetch::kNone;
};

}  // namespace srsim
