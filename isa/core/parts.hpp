#pragma once

#include <algorithm>
#include <memory>

#include "srsim/isa/core/executor.hpp"
#include "srsim/isa/machine.hpp"
#include "srsim/isa/semihosting/semihost.hpp"
#include "srsim/isa/system/exceptions.hpp"

namespace srsim {

/// The parts of one machine, wired to each other. Each uses only those above it while it is made.
struct Parts final : BusHost, SemihostClient {
  /// Throws Error.
  Parts(std::shared_ptr<const Program> program, Map map, RunOptions options, Observer* observer);

  const std::shared_ptr<const Program> program;
  const Map map;
  const RunOptions options;
  RunState run;
  Console console;
  Warnings warnings{*program, console};
  /// A device may raise its interrupt or write to memory while the bus is made.
  Nvic nvic;
  bool complete = false;
  Bus bus{map, options.seed, *this};
  Cpu cpu{map.cpu.model, bus};
  Decoder decoder{map.cpu.model};
  Tariff tariff{map.cpu.model};
  BlockStore blocks{bus, decoder, tariff.pipeline(), run,
                    [this](const Instruction& branch) { return activity.inspect_branch(branch); }};
  Activity activity{*program, options, bus, run, blocks, tariff, decoder};
  Scs scs{map.cpu, nvic, cpu, run, blocks, warnings};
  FaultReporter reporter{*program, map, bus, cpu, run};
  Exceptions exceptions{run, cpu, bus, scs, activity, reporter};
  Tracer tracer{options.tracing, *program, decoder, console};
  Peripherals peripherals{bus, cpu, scs, console, warnings, tracer};
  AccessCheck access_check{bus, peripherals, scs.control};
  Stops stops;
  Executor executor{*this};

  /// The cycle at which a device or SysTick next acts, or kNever.
  std::uint64_t next_event() const { return std::min(bus.next_event(), scs.next_tick()); }
  void run_due_events();
  /// False if no exception is pending or to come that could pre-empt this mode.
  bool can_be_interrupted(const CpuMode& mode) const;

  void warn(std::string_view device, std::string_view text) override;
  void set_interrupt(unsigned irq, bool level) override;
  void events_changed() override;
  void memory_changed(std::uint32_t address, std::uint32_t size) override;
  void console_write(std::string_view text) override;
  std::optional<std::uint8_t> console_read() override;
  bool console_ready() override;

  void output(Stream stream, std::string_view text) override;
  std::size_t input(std::span<char> buffer) override;
  void warn(std::string_view text) override;
};

}  // namespace srsim
