// Takes the place of fast/ in a build whose Unicorn does not allow that.

#include "srsim/isa/unicorn/engine.hpp"

namespace srsim {

const std::optional<std::string>& fast_engine_obstacle() {
  static const std::optional<std::string> kObstacle = SRSIM_FAST_ENGINE_OBSTACLE;
  return kObstacle;
}

std::unique_ptr<Engine> make_fast_engine(const EngineParts& parts) {
  return make_plain_engine(parts);
}

}  // namespace srsim
