#pragma once

#include "srsim/isa/core/processor.hpp"
#include "srsim/isa/debug_target.hpp"

namespace srsim {

class Debugger final : public DebugTarget {
 public:
  Debugger(Parts& parts, Processor& processor) : parts_(parts), processor_(processor) {}

  std::uint32_t read_register(Register which) override;
  void write_register(Register which, std::uint32_t value) override;
  bool read_memory(std::uint32_t address, std::span<std::uint8_t> bytes) override;
  bool write_memory(std::uint32_t address, std::span<const std::uint8_t> bytes) override;
  void set_breakpoint(std::uint32_t address, bool enabled) override;
  void set_watchpoint(std::uint32_t address, std::uint32_t size, WatchKind kind,
                      bool enabled) override;
  DebugStop step() override;
  DebugStop resume(const std::function<bool()>& should_pause) override;
  void kill() override;
  std::uint64_t instructions() const override { return parts_.run.meter.instructions(); }
  std::uint64_t cycles() const override { return parts_.run.meter.cycles(); }

 private:
  DebugStop run(std::uint64_t pause_at, const std::function<bool()>& should_pause);

  Parts& parts_;
  Processor& processor_;
};

}  // namespace srsim
