#pragma once

#include <cstdint>

#include "srsim/isa/elf/program.hpp"
#include "srsim/memmap/bus.hpp"

namespace srsim {

/// How the processor leaves reset, and where the program's memory lies.
struct BootState {
  std::uint32_t pc = 0;  // with its Thumb bit, as the vector table or the ELF gives it
  std::uint32_t sp = 0;
  /// Without a table the FPU starts on, and no exception has a handler until VTOR is written.
  bool has_vector_table = false;
  std::uint32_t vector_table = 0;
  /// For SYS_HEAPINFO.
  std::uint32_t heap_base = 0;
  std::uint32_t heap_limit = 0;
  std::uint32_t stack_base = 0;
  std::uint32_t stack_limit = 0;
};

/// Copies the program into memory. Throws Error if it does not fit the map.
BootState load_program(const Program& program, Bus& bus);

}  // namespace srsim
