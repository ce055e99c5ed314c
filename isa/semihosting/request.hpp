#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "srsim/memmap/bus.hpp"

namespace srsim::semihosting {

/// One call's parameter, and the guest memory that it points into. Each access throws Failure,
/// with nothing done, if it would leave memory.
class Request {
 public:
  Request(Bus& bus, std::uint32_t parameter, std::uint64_t cycle)
      : bus_(bus), parameter_(parameter), cycle_(cycle) {}

  std::uint32_t parameter() const { return parameter_; }
  std::uint64_t cycle() const { return cycle_; }

  /// A word of the block that the parameter points to.
  std::uint32_t field(unsigned index) const;
  void set_field(unsigned index, std::uint32_t value) const;
  /// The file name whose address and length are these fields.
  std::string file_name(unsigned address_field, unsigned length_field) const;

  void require(std::uint32_t address, std::uint32_t size) const;
  void read(std::uint32_t address, std::span<std::uint8_t> bytes) const;
  void write(std::uint32_t address, std::span<const std::uint8_t> bytes) const;
  void write_word(std::uint32_t address, std::uint32_t value) const;
  /// These two end with a NUL in the guest.
  std::string read_text(std::uint32_t address) const;
  void write_text(std::uint32_t address, const std::string& text) const;

 private:
  Bus& bus_;
  std::uint32_t parameter_;
  std::uint64_t cycle_;
};

}  // namespace srsim::semihosting
