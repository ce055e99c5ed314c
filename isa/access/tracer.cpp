#include "srsim/isa/access/tracer.hpp"

namespace srsim {

Tracer::Tracer(Tracing tracing, const Program& program, Decoder& decoder, Console& console)
    : tracing_(tracing),
      program_(program),
      decoder_(decoder),
      console_(console),
      sites_(on() ? 4096 : 0) {}

void Tracer::record(const Transfer& transfer, std::uint32_t value_read, std::string_view device,
                    std::string_view register_name, std::string_view explanation) {
  const Instruction& instruction = *transfer.instruction;
  Site& site = sites_[instruction.address / 2 % 4096];
  if (site.address != instruction.address || site.encoding != instruction.encoding) {
    const Symbol* function = program_.function_at(instruction.address);
    site = {instruction.address, instruction.encoding,
            function != nullptr ? std::string_view(function->name) : "",
            explains() ? decoder_.disassemble(instruction) : ""};
  }
  console_.tell_observer([&](Observer& observer) {
    observer.on_access({transfer.cycle, instruction.address, site.symbol, device, register_name,
                        transfer.is_write, transfer.address, transfer.size,
                        transfer.is_write ? transfer.value : value_read, site.disassembly,
                        explanation});
  });
}

}  // namespace srsim
