#include "srsim/isa/core/parts.hpp"

namespace srsim {

Parts::Parts(std::shared_ptr<const Program> its_program, Map its_map, RunOptions its_options,
             Observer* observer)
    : program(std::move(its_program)),
      map(std::move(its_map)),
      options(std::move(its_options)),
      console(observer, run) {
  complete = true;
}

void Parts::run_due_events() {
  const std::uint64_t now = run.meter.cycles();
  if (bus.next_event() <= now) {
    warnings.set_pc(cpu.pc());
    bus.run_events(now);
  }
  if (scs.next_tick() <= now) {
    scs.advance_timer(now);
  }
}

bool Parts::can_be_interrupted(const CpuMode& mode) const {
  if (nvic.first_to_preempt(mode) != 0 ||
      (scs.next_tick() != kNever && nvic.preempts(kSysTick, mode))) {
    return true;
  }
  if (bus.next_event() == kNever) {
    return false;
  }
  // A device's further lines follow its first.
  unsigned number = kExceptionCount;
  for (const DeviceSpec& device : map.devices) {
    number = device.irq ? std::min(number, kFirstIrq + *device.irq) : number;
  }
  for (number = nvic.enabled.next(number - 1); number != 0; number = nvic.enabled.next(number)) {
    if (nvic.preempts(number, mode)) {
      return true;
    }
  }
  return false;
}

void Parts::warn(std::string_view device, std::string_view text) { warnings.add(device, text); }

void Parts::set_interrupt(unsigned irq, bool level) {
  nvic.set_line(irq, level);
  if (level && nvic.has_pending()) {
    run.leave_engine();
  }
}

void Parts::events_changed() { run.meter.expire(); }

void Parts::memory_changed(std::uint32_t address, std::uint32_t size) {
  if (complete) {
    blocks.overwrite(address, size);
  }
}

void Parts::console_write(std::string_view text) { console.write(Stream::kOut, text); }

std::optional<std::uint8_t> Parts::console_read() {
  char byte = 0;
  return console.read({&byte, 1}) == 1 ? std::optional(static_cast<std::uint8_t>(byte))
                                       : std::nullopt;
}

bool Parts::console_ready() { return console.input_ready(); }

void Parts::output(Stream stream, std::string_view text) { console.write(stream, text); }

std::size_t Parts::input(std::span<char> buffer) { return console.read(buffer); }

void Parts::warn(std::string_view text) { warnings.add(text); }

}  // namespace srsim
