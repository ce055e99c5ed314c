#include "srsim/isa/machine.hpp"

#include "srsim/isa/core/debugger.hpp"

namespace srsim {

struct Machine::State {
  State(std::shared_ptr<const Program> program, Map map, RunOptions options, Observer* observer)
      : parts(std::move(program), std::move(map), std::move(options), observer) {}

  Parts parts;
  Processor processor{parts};
  Debugger debugger{parts, processor};
  std::optional<RunResult> result;
};

Machine::Machine(std::shared_ptr<const Program> program, Map map, RunOptions options,
                 Observer* observer)
    : state_(std::make_unique<State>(std::move(program), std::move(map), std::move(options),
                                     observer)) {}

Machine::~Machine() = default;

RunResult Machine::run() {
  std::optional<RunResult>& result = state_->result;
  if (!result) {
    state_->parts.blocks.set_rule(&BlockRules::watchpoints, false);
    state_->processor.run(kNever, nullptr);
    result = state_->processor.finish();
  }
  return *result;
}

DebugTarget& Machine::target() { return state_->debugger; }

}  // namespace srsim
