#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "srsim/isa/report/warnings.hpp"
#include "srsim/isa/rtt/control_block.hpp"

namespace srsim::rtt {

/// Joins channel 0 of the control block at one address to the console.
class Terminal {
 public:
  Terminal(std::uint32_t address, Bus& bus, Console& console, Warnings& warnings)
      : address_(address), bus_(bus), console_(console), warnings_(warnings) {}

  std::uint32_t address() const { return address_; }

  /// Takes all output, and offers input. Returns the control block if it is ready.
  std::optional<ControlBlock> exchange(std::uint64_t cycle);
  /// Before a system reset. RAM outlasts it, and start-up code that then set the offsets to 0 one
  /// at a time would seem to have written something.
  void rewind();

 private:
  struct Offsets {
    std::uint32_t write;
    std::uint32_t read;
  };

  void drain(Ring ring, std::uint32_t channel);
  void offer_input(Ring ring, std::uint64_t cycle);
  void warn_once(const std::string& text);

  std::uint32_t address_;
  Bus& bus_;
  Console& console_;
  Warnings& warnings_;
  /// Where channel 0 was left, in each direction.
  std::optional<std::uint32_t> drained_to_;
  std::optional<Offsets> offer_;
  std::uint64_t next_poll_ = 0;
};

}  // namespace srsim::rtt
