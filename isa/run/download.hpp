#pragma once

#include <cstdint>
#include <map>
#include <span>

#include "srsim/isa/elf/program.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// What a debugger has changed in the program, as with GDB's `load`. It outlasts a reset, as flash
/// does; a variable that the debugger has set does not.
class Download {
 public:
  explicit Download(const Program& program) : program_(program) {}

  /// The debugger has written these bytes.
  void note(const MemorySpec& memory, std::uint32_t address, std::span<const std::uint8_t> bytes);
  /// Before the guest runs or is reset. The writes since the last call are kept if any was to code.
  void settle();

  /// True if the program is still that of the file.
  bool empty() const { return changes_.empty(); }
  void write_to(Bus& bus) const;

 private:
  bool is_in_file(std::uint32_t address, std::uint8_t byte) const;

  const Program& program_;
  std::map<std::uint32_t, std::uint8_t> changes_;
  std::map<std::uint32_t, std::uint8_t> recent_;
  bool recent_has_code_ = false;
};

}  // namespace srsim
