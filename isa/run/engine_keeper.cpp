#include "srsim/isa/run/engine_keeper.hpp"

#include "srsim/base/error.hpp"

namespace srsim {

bool choose_fast_engine(EngineChoice choice, const std::optional<std::string>& obstacle,
                        Warnings& warnings) {
  if (!obstacle) {
    return true;
  }
  const std::string cause = "the fast engine cannot run, as " + *obstacle;
  if (choice == EngineChoice::kFast) {
    throw Error("--engine", cause);
  }
  warnings.add_without_place(
      cause + ". The plain engine takes over: the same results, in some 100 times the time");
  return false;
}

Engine& EngineKeeper::engine() {
  if (parts_.blocks.needs_clearing()) {
    activity_.count_blocks(parts_.blocks, parts_.tariff);
    parts_.blocks.clear();
    engine_ = make_engine();
  }
  return *engine_;
}

}  // namespace srsim
