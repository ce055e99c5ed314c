#include "srsim/isa/report/tracer.hpp"

namespace srsim {

Tracer::Tracer(Tracing tracing, Bus& bus, const Origin& origin, const Program& program,
               Decoder& decoder, Console& console)
    : explains_(tracing == Tracing::kExplained),
      bus_(bus),
      origin_(origin),
      program_(program),
      decoder_(decoder),
      console_(console) {
  if (tracing != Tracing::kOff) {
    known_.resize(4096);
    bus.watch_transfers(
        [this](const MappedDevice& device, const Transfer& transfer) { record(device, transfer); });
  }
}

const Tracer::Words& Tracer::words_for_origin() {
  Words& words = known_[origin_.pc / 2 % known_.size()];
  if (words.address != origin_.pc || words.encoding != origin_.encoding) {
    const Symbol* function = program_.function_at(origin_.pc);
    words = {
        origin_.pc, origin_.encoding, function != nullptr ? std::string_view(function->name) : "",
        explains_
            ? decoder_.disassemble(decoder_.decode(origin_.pc, origin_.encoding, origin_.it_state))
            : ""};
  }
  return words;
}

void Tracer::record(const MappedDevice& device, const Transfer& transfer) {
  if (device.spec.name.empty()) {
    return;  // what the core leaves unused of its own range
  }
  const Words& words = words_for_origin();
  const std::string explanation = explains_ ? device.instance->explain() : "";
  console_.tell_observer([&](Observer& observer) {
    observer.on_access({transfer.cycle, origin_.pc, words.symbol, device.spec.name,
                        bus_.register_name(device, transfer.address), transfer.is_write,
                        transfer.address, transfer.size, transfer.value, words.disassembly,
                        explanation});
  });
}

}  // namespace srsim
