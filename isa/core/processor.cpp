#include "srsim/isa/core/processor.hpp"

#include <fmt/core.h>

#include "srsim/isa/count/traits.hpp"
#include "srsim/isa/elf/loader.hpp"
#include "srsim/isa/engine/errata.hpp"
#include "srsim/isa/version.hpp"
#include "srsim/plugin/error.hpp"

namespace srsim {

Processor::Processor(Parts& parts) : parts_(parts) {
  const BootState boot = load();
  SemihostSettings settings{{parts.program->path().filename().string()},
                            parts.options.root,
                            parts.map.cpu.clock_hz,
                            boot};
  settings.command_line.insert(settings.command_line.end(), parts.options.arguments.begin(),
                               parts.options.arguments.end());
  semihost_.emplace(std::move(settings), parts.bus, parts);
  if (!parts.map.warning.empty()) {
    parts.warnings.add_without_place(parts.map.name + ": " + parts.map.warning);
  }
  for (const std::string& warning : parts.program->inlining_warnings(parts.options.regions)) {
    parts.warnings.add_without_place(warning);
  }
  parts.blocks.set_rule(
      &BlockRules::precise_timing,
      parts.options.timing == TimingChoice::kPrecise || parts.access_check.must_see_all());
  start_engine();
  reset(boot);
}

BootState Processor::load() {
  const BootState boot = load_program(*parts_.program, parts_.bus);
  const std::optional<std::uint64_t> seed = parts_.options.seed;
  if (!seed) {
    return boot;
  }
  // The guest's software generators read their seed from here.
  for (const Symbol* symbol : parts_.program->find_symbols("srsim_seed")) {
    if (!symbol->is_code && symbol->size == 12) {
      const std::array<std::uint32_t, 3> words{1, static_cast<std::uint32_t>(*seed),
                                               static_cast<std::uint32_t>(*seed >> 32)};
      parts_.bus.write_memory(symbol->address,
                              {reinterpret_cast<const std::uint8_t*>(words.data()), sizeof words});
    }
  }
  return boot;
}

void Processor::reset(const BootState& boot) {
  Cpu& cpu = parts_.cpu;
  parts_.scs.reset(boot.has_vector_table, boot.vector_table);
  cpu.set_xpsr(cpu.xpsr() & 0xF0000000);
  cpu.set_mode({.msp = boot.sp & ~3U});
  cpu.set_reg(kLr, ~0U);
  cpu.branch(boot.pc);
  parts_.activity.start(boot.pc & ~1U, boot.sp & ~3U);
}

void Processor::start_engine() {
  const RunOptions& options = parts_.options;
  const EngineParts engine_parts{
      parts_.cpu,         parts_.bus,         parts_.blocks,
      parts_.tariff,      parts_.executor,    parts_.run.meter,
      parts_.run.journal, parts_.run.monitor, parts_.activity.gauge().lowest(),
      options.profile,    options.store_fix};
  auto engine = options.engine != EngineChoice::kPlain ? make_fast_engine(engine_parts) : nullptr;
  fast_ = engine != nullptr;
  if (!fast_ && options.engine == EngineChoice::kFast) {
    throw Error("--engine", "the fast engine needs Unicorn 2.0.1 as a shared library on x86-64");
  }
  engine_ = fast_ ? std::move(engine) : make_plain_engine(engine_parts);
}

void Processor::refresh_translations() {
  if (parts_.blocks.wasteful() || parts_.tariff.crowded()) {
    // Unicorn frees translations only when a gigabyte is full, so it is started anew.
    Meter& meter = parts_.run.meter;
    parts_.activity.release_blocks();
    parts_.blocks.clear();
    meter.set_state(parts_.tariff.keep_only(meter.state()));
    start_engine();
  }
  for (const AddressRange code : parts_.blocks.take_stale()) {
    engine_->forget(code);
  }
}

void Processor::run(std::uint64_t pause_at, const std::function<bool()>& should_pause) {
  RunState& run = parts_.run;
  const RunOptions& options = parts_.options;
  const std::uint64_t limit = options.max_instructions.value_or(kNever);
  const auto place = [&] { return describe_place(*parts_.program, parts_.cpu.pc()); };
  while (!run.ending() && !parts_.stops.hit) {
    const std::uint64_t count = run.meter.instructions();
    if (options.interrupt != nullptr && *options.interrupt) {
      run.interrupt("interrupted at " + place());
    } else if (count >= limit) {
      run.end({ExitReason::kLimit, RunState::kLimitStatus,
               fmt::format("reached the limit of {} instructions at {}", limit, place())});
    } else if (count >= pause_at) {
      parts_.stops.hit = {DebugStop::Kind::kStep};
    } else if (should_pause && should_pause()) {
      parts_.stops.hit = {DebugStop::Kind::kPaused};
    } else if (attend_to_exceptions() && can_fetch()) {
      run_engine(std::min(limit, pause_at));
    }
  }
}

bool Processor::attend_to_exceptions() {
  if (parts_.scs.control.reset_requested) {
    parts_.warnings.add("system reset: the processor starts again, but devices keep their state");
    reset(load());
  }
  SystemControl& control = parts_.scs.control;
  if (std::exchange(control.float_defaults_changed, false) &&
      !parts_.cpu.set_float_defaults((control.fpccr & SystemControl::kAutomaticContext) != 0,
                                     control.fpdscr)) {
    parts_.warnings.add("scs: FPDSCR and FPCCR.ASPEN are modelled only with Unicorn 2.0.1");
  }
  parts_.run_due_events();
  if (sleep_) {
    sleep_on();
    return false;
  }
  return !parts_.exceptions.take_pending() && !parts_.run.ending();
}

void Processor::sleep_on() {
  const Sleep sleep = sleep_.value_or(Sleep{});
  const Nvic& nvic = parts_.nvic;
  CpuMode mode = parts_.cpu.mode();
  // PRIMASK keeps a handler from running, but does not keep WFI from waking.
  mode.primask = sleep.for_event ? mode.primask : 0;
  const bool any_will_do =
      sleep.for_event && (parts_.scs.control.scr & SystemControl::kEventOnPending) != 0;
  if (nvic.first_to_preempt(mode) != 0 || (any_will_do && !nvic.pending.empty())) {
    sleep_.reset();
  } else if (any_will_do ? parts_.next_event() != kNever : parts_.can_be_interrupted(mode)) {
    const std::uint64_t now = parts_.run.meter.cycles();
    const std::uint64_t cycles = std::max(parts_.next_event(), now + 1) - now;
    parts_.activity.spend(sleep.instruction.address, "sleep", cycles);
    sleep_cycles_ += cycles;
  } else if (sleep.for_event) {
    parts_.warnings.set_pc(sleep.instruction.address);
    parts_.warnings.add("nothing can wake this WFE, so it is taken to wake at once");
    sleep_.reset();
  } else {
    go_to(sleep.instruction);
    parts_.reporter.hang(sleep.instruction.role == Role::kWfi
                             ? "a WFI that nothing can wake"
                             : "a sleep on exit that nothing can wake");
  }
}

bool Processor::can_fetch() {
  const std::uint32_t pc = parts_.cpu.pc();
  std::optional<Fault> fault;
  if (!parts_.cpu.in_thumb_state()) {
    fault = {FaultKind::kInvalidState,
             fmt::format("a branch to {:#010x}, which lacks the Thumb bit", pc), pc};
  } else if (!parts_.blocks.can_fetch(pc)) {
    const std::uint32_t address = executable_memory(parts_.bus, pc) != nullptr ? pc + 2 : pc;
    const bool forbidden =
        is_never_executable(address) || parts_.bus.find_memory(address) != nullptr;
    fault = {forbidden ? FaultKind::kFetchForbidden : FaultKind::kFetch,
             fmt::format("instruction fetch from {:#010x}, which is {}", address,
                         forbidden ? "not executable" : "unmapped"),
             address};
  }
  if (fault) {
    parts_.blocks.add_waste(4);
    parts_.exceptions.raise(*fault);
  }
  return !fault;
}

void Processor::run_engine(std::uint64_t instruction_limit) {
  if (is_directed(parts_.cpu.fpscr() | parts_.scs.control.fpdscr)) {
    parts_.blocks.set_rule(&BlockRules::directed_rounding, true);
  }
  refresh_translations();
  const CpuStop stop = engine_->run(parts_.executor.prepare(instruction_limit));
  if (const auto trap = parts_.executor.finish()) {
    complete(*trap);
  } else if (stop == CpuStop::kExceptionReturn) {
    if (parts_.exceptions.return_from_handler() &&
        (parts_.scs.control.scr & SystemControl::kSleepOnExit) != 0) {
      sleep_ = {instruction_at_pc(), false};
    }
  } else if (stop == CpuStop::kUndefinedInstruction) {
    parts_.exceptions.raise(refusal_of(instruction_at_pc()));
  }
}

Instruction Processor::instruction_at_pc() {
  Instruction unknown;
  unknown.address = parts_.cpu.pc();
  return parts_.blocks.fetch(unknown.address, parts_.cpu.it_state()).value_or(unknown);
}

RunResult Processor::finish() {
  const Ending ending = parts_.run.ending().value_or(Ending{});
  const RunOptions& options = parts_.options;
  RunResult result;
  result.reason = ending.reason;
  result.code = ending.code;
  result.message = ending.message;
  result.fault = ending.fault;
  result.instructions = parts_.run.meter.instructions();
  result.cycles = parts_.run.meter.cycles();
  result.sleep_cycles = sleep_cycles_;
  parts_.activity.finish(result);
  for (std::string& warning : parts_.activity.warnings()) {
    parts_.warnings.add_without_place(std::move(warning));
  }
  result.devices = parts_.peripherals.totals();
  result.metrics = parts_.console.take_metrics();
  if (parts_.console.dropped_metrics()) {
    parts_.warnings.add_without_place(
        fmt::format("metrics after the first {} are left out", result.metrics.size()));
  }
  result.warnings = parts_.warnings.all();
  result.provenance = {std::string(version()),
                       parts_.program->path().string(),
                       parts_.program->sha256(),
                       options.arguments,
                       options.seed,
                       parts_.map,
                       fast_ ? "fast" : "plain",
                       parts_.blocks.rules().precise_timing ? "precise" : "default"};
  return result;
}

}  // namespace srsim
