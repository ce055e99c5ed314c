#include "srsim/isa/machine.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/isa/elf/backtrace.hpp"
#include "srsim/isa/report/sites.hpp"
#include "srsim/isa/report/tracer.hpp"
#include "srsim/isa/run/caller.hpp"
#include "srsim/isa/run/debugger.hpp"
#include "srsim/isa/run/observer_after_reset.hpp"
#include "srsim/isa/run/wiring.hpp"
#include "srsim/isa/version.hpp"

namespace srsim {
namespace {

std::map<std::string, MemoryTotals> memory_totals(const Bus& bus, const Tariff& tariff) {
  std::map<std::string, MemoryTotals> totals;
  const std::vector<MemoryTotals> counts = tariff.memory_counts();
  for (std::size_t number = 0; number < counts.size(); ++number) {
    if (const MappedMemory& memory = bus.memories()[number]; memory.timed_as == number) {
      totals[memory.spec.name] = counts[number];
    }
  }
  return totals;
}

}  // namespace

/// Makes the parts, each from those above it, and gathers the result. No part sees it.
class Machine::State {
 public:
  State(std::shared_ptr<const Program> program, Map map, RunOptions options, Observer* observer,
        const Download& download)
      : program_(std::move(program)),
        map_(std::move(map)),
        options_(std::move(options)),
        download_(download),
        console_(observer, ending_) {
    attach_core_peripherals(bus_, system_, stops_.armed);
    if (tracer_.shows_interrupts()) {
      exceptions_.watch([this](unsigned number, std::optional<std::uint32_t> handler) {
        tracer_.record_handler(clock_.cycles(), number, exception_name(number), handler);
      });
    }
    boot_.reset();
    if (!map_.warning.empty()) {
      warnings_.add_without_place(map_.name + ": " + map_.warning);
    }
    for (const auto& list : {warn_of_other_cores(*program_, model_), boot_.state().warnings,
                             program_->inlining_warnings(options_.regions)}) {
      for (const std::string& warning : list) {
        warnings_.add_without_place(warning);
      }
    }
    if (!download_.empty()) {
      warnings_.add_without_place(
          "the debugger has changed the program, but names, lines and regions are still those of " +
          program_->path().string());
    }
  }

  const RunResult& run() {
    if (!result_) {
      loop_.run(kNever, nullptr, false);
      rtt_.finish();
      result_ = gather_result();
    }
    return *result_;
  }
  void end() { ending_.end({}); }
  Caller& caller() { return caller_; }
  const RunResult& run_and_close();
  Debugger::Parts debugger_parts() {
    return {cpu_, bus_, clock_, blocks_, sleep_, stops_, loop_, ending_};
  }
  /// The same machine at power-on.
  std::unique_ptr<State> successor(ObserverAfterReset& observer) {
    exceptions_.abandon_handlers();
    return std::make_unique<State>(
        program_, map_, options_,
        observer.follow(clock_.cycles(), warnings_.all(), map_.cpu.clock_hz), download_);
  }

 private:
  SemihostSettings semihost_settings() const;
  bool wants_fast_engine();
  RunResult gather_result();
  FaultReport report_of_crash();
  Provenance provenance() const;

  const std::shared_ptr<const Program> program_;
  const Map map_;
  const RunOptions options_;
  const Download& download_;
  const CpuModel model_ = map_.cpu.model;

  Clock clock_;
  Ending ending_{clock_};
  Console console_;
  Origin origin_;
  Warnings warnings_{*program_, origin_, console_};
  Nvic nvic_{map_.cpu.priority_bits};
  DeviceWiring device_wiring_{clock_, nvic_, console_, warnings_, ending_};
  Bus bus_{map_, options_.seed, device_wiring_};
  Decoder decoder_{model_};
  Tracer tracer_{options_, bus_, origin_, *program_, decoder_, console_};
  Activity activity_{*program_, options_, clock_, decoder_};
  Tariff tariff_{model_, bus_, clock_};
  BlockStore blocks_{bus_, decoder_, tariff_, clock_, activity_, options_.hot_after};

  Cpu cpu_{model_, bus_, nvic_.priority_mask()};
  SystemControl control_;
  SystemTimer timer_{map_.cpu, nvic_, clock_};
  Mpu mpu_;
  const SystemState system_{model_, cpu_, clock_, nvic_, control_, timer_, mpu_};
  const MpuCheck mpu_check_{mpu_, cpu_, nvic_};
  FaultReporter reporter_{*program_, map_, bus_, cpu_, ending_};
  FrameMemory frames_{bus_, mpu_};
  FloatContext floats_{cpu_, frames_, nvic_, control_, clock_};
  Exceptions exceptions_{cpu_,     bus_,   frames_,   floats_,  nvic_,
                         control_, clock_, activity_, reporter_};
  Sleep sleep_{map_, cpu_, nvic_, clock_, warnings_, reporter_};

  Boot boot_{*program_, options_, download_, bus_, system_, activity_};
  SemihostWiring semihost_wiring_{console_, warnings_};
  Semihost semihost_{semihost_settings(), bus_, semihost_wiring_};
  Stops stops_;
  RoutedAccess access_{cpu_, bus_, clock_, origin_};
  Executor executor_{cpu_,       bus_,   clock_,  blocks_, tariff_, nvic_,
                     mpu_check_, sleep_, floats_, stops_,  access_, activity_};
  EngineKeeper engine_{
      {cpu_, bus_, mpu_, blocks_, tariff_, clock_, executor_, origin_, activity_.lowest_sp()},
      wants_fast_engine(),
      activity_};
  Traps traps_{model_, cpu_,    clock_,    decoder_, control_,  exceptions_,
               sleep_, access_, semihost_, stops_,   reporter_, ending_};
  rtt::Probe rtt_{*program_, bus_, blocks_, clock_, console_, warnings_};
  Processor processor_{system_, mpu_check_, bus_,   blocks_, boot_,     exceptions_, sleep_,
                       engine_, executor_,  traps_, rtt_,    warnings_, ending_};
  Limits limits_{*program_, options_, bus_, blocks_, cpu_, clock_, ending_};
  RunLoop loop_{*program_, options_, cpu_, clock_, limits_, processor_, stops_, ending_};
  Caller caller_{{*program_, boot_.state(), cpu_, bus_, clock_, decoder_, tariff_, blocks_,
                  activity_, sleep_, stops_, limits_, loop_, warnings_, ending_}};
  std::optional<RunResult> result_;
};

SemihostSettings Machine::State::semihost_settings() const {
  SemihostSettings settings{{program_->path().filename().string()}, options_.root, boot_.state()};
  settings.command_line.insert(settings.command_line.end(), options_.arguments.begin(),
                               options_.arguments.end());
  return settings;
}

// One who asks for the plain engine is spared the self-check too.
bool Machine::State::wants_fast_engine() {
  return options_.engine != EngineChoice::kPlain &&
         choose_fast_engine(options_.engine, fast_engine_obstacle(), warnings_);
}

RunResult Machine::State::gather_result() {
  const Ending::Reason reason = ending_.reason().value_or(Ending::Reason{});
  RunResult result;
  result.reason = reason.kind;
  result.code = reason.code;
  result.message = reason.message;
  result.fault = reason.fault;
  const bool is_by_plugin = !reason.message.empty() && reason.message == device_wiring_.crash();
  if (is_by_plugin && reason.kind == ExitReason::kFault) {
    result.fault = report_of_crash();
  } else if (is_by_plugin || reason.kind == ExitReason::kLimit) {
    result.backtrace = unwind_stack(*program_, bus_, cpu_.registers(), cpu_.mode().psp);
  }
  result.instructions = clock_.instructions();
  result.cycles = clock_.cycles();
  result.sleep_cycles = clock_.sleep_cycles();
  if (!map_.cpu.clock_signal.empty()) {
    result.firmware_clock = {bus_.timeline().seconds_at(result.cycles), bus_.timeline().hertz()};
  }
  activity_.count_blocks(blocks_, tariff_);
  for (std::string& warning : activity_.finish(result)) {
    warnings_.add_without_place(std::move(warning));
  }
  if (auto warning = control_.debug.lost_output_warning()) {
    warnings_.add_without_place(std::move(*warning));
  }
  for (const MappedDevice& device : bus_.devices()) {
    const bool is_always_listed = !device.is_in_core() && !device.spec.weak;
    if (is_always_listed || (!device.spec.name.empty() && device.reads + device.writes != 0)) {
      result.devices[device.spec.name] = {device.reads, device.writes, device.stall_cycles};
    }
  }
  gather_sites(bus_.devices(), *program_, result);
  for (std::string& warning : saturation_warnings(result.rounding)) {
    warnings_.add_without_place(std::move(warning));
  }
  result.memories = memory_totals(bus_, tariff_);
  result.metrics = console_.take_metrics();
  result.wide_metrics = console_.wide_metrics();
  if (console_.dropped_metrics()) {
    warnings_.add_without_place(
        fmt::format("metrics after the first {} are left out", result.metrics.size()));
  }
  result.warnings = warnings_.all();
  result.provenance = provenance();
  return result;
}

FaultReport Machine::State::report_of_crash() {
  return {device_wiring_.crash(),
          std::nullopt,
          "",
          cpu_.registers(),
          cpu_.xpsr(),
          unwind_stack(*program_, bus_, cpu_.registers(), cpu_.mode().psp)};
}

const RunResult& Machine::State::run_and_close() {
  RunResult result = run();
  for (const MappedDevice& device : bus_.devices()) {
    device.instance->close();
  }
  const std::string& crash = device_wiring_.crash();
  if (!crash.empty() && crash != result.message) {
    if (result.reason == ExitReason::kExit) {
      result.reason = ExitReason::kFault;
      result.code = Ending::kFaultStatus;
      result.message = crash;
      result.fault = report_of_crash();
    } else {
      warnings_.add_without_place(crash);
    }
  }
  result.warnings = warnings_.all();
  return result_.emplace(std::move(result));
}

Provenance Machine::State::provenance() const {
  const bool is_precise = options_.timing == TimingChoice::kPrecise ||
                          std::ranges::any_of(map_.memory, [](const MemorySpec& memory) {
                            return memory.wait_states != 0 || !memory.readable;
                          });
  return {std::string(version()),
          program_->path().string(),
          program_->sha256(),
          options_.arguments,
          options_.seed,
          map_,
          engine_.is_fast() ? "fast" : "plain",
          is_precise ? "precise" : "default",
          {program_->images().begin(), program_->images().end()}};
}

/// What outlasts a debugger's reset, which replaces the state.
class Machine::Bench {
 public:
  Bench(std::shared_ptr<const Program> program, Map map, RunOptions options, Observer* observer)
      : download_(*program),
        later_observer_(observer),
        state_(std::make_unique<State>(std::move(program), std::move(map), std::move(options),
                                       observer, download_)) {}

  /// For the guest to run.
  State& state() {
    download_.settle();
    return *state_;
  }
  DebugTarget& target() { return debugger_; }

 private:
  Debugger::Parts power_on() {
    state_ = state_->successor(later_observer_);
    return state_->debugger_parts();
  }

  Download download_;
  ObserverAfterReset later_observer_;
  std::unique_ptr<State> state_;
  Debugger debugger_{state_->debugger_parts(), download_, [this] { return power_on(); }};
};

Machine::Machine(std::shared_ptr<const Program> program, Map map, RunOptions options,
                 Observer* observer) {
  program = place_on_map(std::move(program), map);
  bench_ =
      std::make_unique<Bench>(std::move(program), std::move(map), std::move(options), observer);
}

Machine::~Machine() = default;

RunResult Machine::run() { return bench_->state().run(); }

RunResult Machine::run_and_close() { return bench_->state().run_and_close(); }

DebugTarget& Machine::target() { return bench_->target(); }

CallResult Machine::call(std::string_view function, const std::vector<Argument>& arguments,
                         std::string_view signature) {
  return bench_->state().caller().call(function, arguments, signature);
}

CallResult Machine::start() { return bench_->state().caller().start(); }

std::uint32_t Machine::allocate(std::size_t size) {
  return bench_->state().caller().allocate(size);
}

RunResult Machine::finish() {
  bench_->state().end();
  return run();
}

}  // namespace srsim
