#include "srsim/isa/rtt/probe.hpp"

#include <algorithm>

namespace srsim::rtt {

Probe::Probe(const Program& program, Bus& bus, BlockStore& blocks, const Clock& clock,
             Console& console, Warnings& warnings)
    : bus_(bus), blocks_(blocks), clock_(clock), console_(console), warnings_(warnings) {
  for (const Symbol* symbol : program.find_symbols("_SEGGER_RTT")) {
    if (std::ranges::count(terminals_, symbol->address, &Terminal::address) == 0) {
      terminals_.emplace_back(symbol->address, bus, console, warnings);
    }
  }
  if (terminals_.empty() && may_use_rtt(program)) {
    search_.emplace(program, bus);
  }
}

bool Probe::exchange() {
  bool any_is_ready = false;
  for (Terminal& terminal : terminals_) {
    const std::optional<ControlBlock> block = terminal.exchange(clock_.cycles());
    blocks_.watch_stores(terminal.address(), block ? block->size() : ControlBlock::kHeaderBytes);
    any_is_ready = any_is_ready || block;
  }
  return any_is_ready;
}

void Probe::look() {
  if (exchange() || !search_) {
    next_search_ = kNever;
    return;
  }
  // The search starts again if the control block goes, as when a boot loader starts a program.
  const std::uint64_t now = clock_.instructions();
  if (next_search_ == kNever || now >= next_search_) {
    next_search_ = now + search_->pause_after(now);
    if (const std::optional<ControlBlock> block = search_->find()) {
      adopt(*block);
    }
  }
}

void Probe::adopt(const ControlBlock& block) {
  const Ring ring = block.up(bus_, 0);
  const bool may_have_been_full =
      ring.distance(ring.read_offset, ring.write_offset) > ring.size / 2;
  terminals_.clear();
  terminals_.emplace_back(block.address, bus_, console_, warnings_);
  exchange();
  next_search_ = kNever;
  if (may_have_been_full && !ring.blocks_when_full()) {
    warnings_.add_without_place(
        "rtt: the guest may have dropped output before its control block was found; an ELF with "
        "the symbol _SEGGER_RTT needs no search");
  }
}

void Probe::before_system_reset() {
  finish();
  for (Terminal& terminal : terminals_) {
    terminal.rewind();
  }
}

void Probe::finish() {
  next_search_ = kNever;
  serve();
}

}  // namespace srsim::rtt
