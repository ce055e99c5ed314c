#include "srsim/isa/run/boot.hpp"

#include <array>

#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim {

void Boot::load() {
  state_ = load_program(program_, bus_, options_.vector_table);
  write_seed();
  download_.write_to(bus_);
  if (!download_.empty() && state_.has_vector_table) {
    state_.sp = peek_word(bus_, state_.vector_table).value_or(state_.sp);
    state_.pc = peek_word(bus_, state_.vector_table + 4).value_or(state_.pc);
  }
}

void Boot::write_seed() {
  const std::optional<std::uint64_t>& seed = options_.seed;
  if (!seed) {
    return;
  }
  // The guest's software generators read their seed from here.
  const std::array<std::uint32_t, 3> words{1, static_cast<std::uint32_t>(*seed),
                                           static_cast<std::uint32_t>(*seed >> 32)};
  for (const Symbol* symbol : program_.find_symbols("srsim_seed")) {
    if (!symbol->is_code && symbol->size == sizeof words) {
      bus_.write_memory(symbol->address,
                        {reinterpret_cast<const std::uint8_t*>(words.data()), sizeof words});
    }
  }
}

void Boot::reset() {
  constexpr std::uint32_t kNzcv = 0xF0000000;
  // A program with no vector table has no start-up code to turn the FPU on.
  const bool fpu_on = !state_.has_vector_table && system_.model != CpuModel::kCortexM3;
  system_.nvic.reset();
  system_.timer.reset();
  system_.mpu.reset();
  system_.control = {.vtor = state_.vector_table,
                     .cpacr = fpu_on ? SystemControl::kFpuFullAccess : 0,
                     .debug = system_.control.debug.after_reset(),
                     .has_vector_table = state_.has_vector_table};
  Cpu& cpu = system_.cpu;
  cpu.set_xpsr(cpu.xpsr() & kNzcv);
  cpu.set_mode({.msp = state_.sp});
  cpu.owes_float_save = false;
  cpu.set_reg(kLr, ~0U);
  cpu.branch(state_.pc);
  activity_.start(state_.pc & ~1U, cpu.reg(kSp));
}

}  // namespace srsim
