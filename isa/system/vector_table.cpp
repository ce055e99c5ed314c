#include "srsim/isa/system/vector_table.hpp"

#include <fmt/core.h>

#include "srsim/isa/blocks/code_reader.hpp"
#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim {

bool VectorTable::can_read(unsigned exception) const {
  const MappedMemory* memory = bus_.find_memory(address_of(exception));
  // The processor reads vectors as it reads code.
  return memory != nullptr && (memory->spec.readable || memory->spec.executable);
}

std::optional<std::uint32_t> VectorTable::handler_of(unsigned exception) const {
  if (!control_.has_vector_table || !can_read(exception)) {
    return std::nullopt;
  }
  const std::uint32_t vector = peek_word(bus_, address_of(exception)).value_or(0);
  // A short vector table is followed by other things, which seldom pass for a pointer to code.
  const bool valid = vector % 2 == 1 && executable_memory(bus_, vector - 1) != nullptr &&
                     peek_word(bus_, vector - 1).value_or(0) != 0 && vector - 1 != control_.vtor;
  return valid ? std::optional(vector) : std::nullopt;
}

std::optional<Fault> VectorTable::read_fault(unsigned exception) const {
  if (!control_.has_vector_table || can_read(exception)) {
    return std::nullopt;
  }
  return Fault{FaultKind::kVectorRead,
               fmt::format("the vector of {} at {:#010x} cannot be read", exception_name(exception),
                           address_of(exception)),
               address_of(exception)};
}

}  // namespace srsim
