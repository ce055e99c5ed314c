#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "srsim/isa/clock/meter.hpp"

namespace srsim {

/// That the guest has passed a place which the clock's listener cares about.
struct Note {
  std::uint32_t place;  // the listener's own number for it
  std::uint32_t meter;
  std::uint32_t sp;
  /// LR at a probe; the new PC after a branch.
  std::uint32_t value;
};

/// The notes since the meter was last set. Generated code writes its fields itself.
struct Journal {
  /// An instruction can be both a probe and a branch, and one more probe can come before a stop.
  static constexpr std::size_t kCapacity = 2 * (meter::kCapacity.instructions + 1);

  std::span<const Note> take() { return {notes.get(), std::exchange(next, notes.get())}; }

  std::unique_ptr<Note[]> notes = std::make_unique_for_overwrite<Note[]>(kCapacity);
  Note* next = notes.get();
};

}  // namespace srsim
