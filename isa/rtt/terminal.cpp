#include "srsim/isa/rtt/terminal.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace srsim::rtt {
namespace {

/// Asking a silent console costs a system call, so it is asked only this often.
constexpr std::uint64_t kCyclesBetweenPolls = 10'000;
/// The offer is laid out again at each exchange, so it is kept short.
constexpr std::uint32_t kMostOffered = 4096;

}  // namespace

std::optional<ControlBlock> Terminal::exchange(std::uint64_t cycle) {
  const std::optional<ControlBlock> block = ControlBlock::at(bus_, address_);
  if (!block) {
    drained_to_.reset();
    offer_.reset();
    return block;
  }
  for (std::uint32_t channel = 0; channel < block->up_count; ++channel) {
    drain(block->up(bus_, channel), channel);
  }
  if (block->down_count != 0) {
    offer_input(block->down(bus_, 0), cycle);
  }
  return block;
}

void Terminal::rewind() {
  if (const std::optional<ControlBlock> block = ControlBlock::at(bus_, address_)) {
    for (std::uint32_t i = 0; i < block->up_count + block->down_count; ++i) {
      Ring ring = block->up(bus_, i);
      ring.set_write_offset(bus_, 0);
      ring.set_read_offset(bus_, 0);
    }
  }
  drained_to_.reset();
  offer_.reset();
}

void Terminal::drain(Ring ring, std::uint32_t channel) {
  if (ring.write_offset == ring.read_offset || ring.size == 0) {
    drained_to_ = channel == 0 ? ring.write_offset : drained_to_;
    return;
  }
  if (!ring.is_sound(bus_)) {
    return warn_once(
        fmt::format("rtt: the output of channel {} is lost, as its buffer lies outside memory or "
                    "an offset outside the buffer (control block at {:#010x})",
                    channel, address_));
  }
  if (channel != 0) {
    warn_once(fmt::format("rtt: the output of channel {} is dropped; only channel 0 is the console",
                          channel));
  } else if (std::exchange(drained_to_, ring.write_offset) != ring.write_offset) {
    console_.write(Stream::kOut, ring.contents(bus_));
  } else {
    return;  // only the read offset has moved: the guest is setting the ring up again
  }
  ring.set_read_offset(bus_, ring.write_offset);
}

// Input stays the console's until the guest has taken it from the ring, since the guest may log
// through RTT and read from a UART.
void Terminal::offer_input(Ring ring, std::uint64_t cycle) {
  const std::optional<Offsets> offer = std::exchange(offer_, std::nullopt);
  if (!ring.is_sound(bus_)) {
    return;
  }
  if (offer && offer->write == ring.write_offset && offer->read < ring.size) {
    const std::uint32_t taken = ring.distance(offer->read, ring.read_offset);
    console_.skip_input(taken <= ring.distance(offer->read, offer->write) ? taken : 0);
  } else if (ring.write_offset != ring.read_offset) {
    return;  // someone else's input, such as a debugger's
  }
  const std::uint32_t room = std::min(ring.size - 1, kMostOffered);
  if (cycle >= next_poll_ && !console_.read_ahead(room)) {
    next_poll_ = cycle + kCyclesBetweenPolls;
  }
  ring.fill(bus_, console_.input_ahead().substr(0, room));
  offer_ = {ring.write_offset, ring.read_offset};
}

void Terminal::warn_once(const std::string& text) {
  if (std::ranges::count(warnings_.all(), text) == 0) {
    warnings_.add_without_place(text);
  }
}

}  // namespace srsim::rtt
