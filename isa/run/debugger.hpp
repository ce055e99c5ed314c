#pragma once

#include "srsim/isa/debug_target.hpp"
#include "srsim/isa/run/run_loop.hpp"

namespace srsim {

class Debugger final : public DebugTarget {
 public:
  Debugger(Cpu& cpu, Bus& bus, const Clock& clock, BlockStore& blocks, Stops& stops, RunLoop& loop,
           Ending& ending)
      : cpu_(cpu),
        bus_(bus),
        clock_(clock),
        blocks_(blocks),
        stops_(stops),
        loop_(loop),
        ending_(ending) {}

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
  std::uint64_t instructions() const override { return clock_.instructions(); }
  std::uint64_t cycles() const override { return clock_.cycles(); }

 private:
  DebugStop run(std::uint64_t pause_at, const std::function<bool()>& should_pause);

  Cpu& cpu_;
  Bus& bus_;
  const Clock& clock_;
  BlockStore& blocks_;
  Stops& stops_;
  RunLoop& loop_;
  Ending& ending_;
};

}  // namespace srsim
