#pragma once

#include <array>
#include <cstdint>

namespace srsim {

/// An STM32 timer's prescaler, counter and comparators, with no bus and no pins. Its time is in
/// periods of the timer's clock. A leg is the count from one overflow or underflow to the next.
struct TimeBase {
  // Bits of CR1.
  static constexpr std::uint32_t kEnable = 0x01;
  static constexpr std::uint32_t kNoUpdate = 0x02;
  static constexpr std::uint32_t kOnlyOverflowFlags = 0x04;
  static constexpr std::uint32_t kOnePulse = 0x08;
  static constexpr std::uint32_t kDown = 0x10;
  static constexpr std::uint32_t kCentred = 0x60;
  static constexpr std::uint32_t kPreloadTop = 0x80;
  /// A bit of SR. The next four are the channels'.
  static constexpr std::uint32_t kUpdateFlag = 1;

  /// The program writes `preload`, and an update makes it `active`.
  struct Buffered {
    std::uint32_t preload = 0;
    std::uint32_t active = 0;
  };

  TimeBase(std::uint32_t largest_count, unsigned channel_count)
      : largest(largest_count), channels(channel_count), top{largest, largest} {}

  /// The byte of CCMR1 or CCMR2 that belongs to a channel.
  std::uint32_t mode_of(unsigned channel) const {
    return modes[channel / 2] >> 8 * (channel % 2) & 0xFF;
  }
  bool is_counting() const { return (control & kEnable) != 0 && top.active != 0; }

  void run(std::uint64_t clocks);
  /// While it is counting: the time to the leg's end, or to a match that sets one of these flags.
  std::uint64_t clocks_to_next(std::uint32_t wanted_flags) const;
  /// What EGR.UG does.
  void restart();

  std::uint32_t largest;
  unsigned channels;
  std::uint32_t control = 0;
  std::uint32_t flags = 0;
  std::uint32_t count = 0;
  std::array<std::uint32_t, 2> modes{};
  Buffered top;
  Buffered prescaler;
  /// Here `active` counts down the legs before an update.
  Buffered repetitions;
  std::array<Buffered, 4> compares{};

 private:
  bool is_centred() const { return (control & kCentred) != 0; }
  bool is_falling() const;
  bool can_match(unsigned channel) const;
  std::uint64_t steps_in_leg() const;
  std::uint64_t steps_to_match(unsigned channel) const;
  std::uint64_t clocks_for(std::uint64_t steps) const;
  void step(std::uint64_t steps);
  bool end_leg();
  void update();

  std::uint64_t prescaled_ = 0;
};

}  // namespace srsim
