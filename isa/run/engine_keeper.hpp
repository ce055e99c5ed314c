#pragma once

#include <memory>

#include "srsim/isa/machine.hpp"
#include "srsim/isa/profile/activity.hpp"
#include "srsim/isa/report/warnings.hpp"
#include "srsim/isa/unicorn/engine.hpp"

namespace srsim {

/// For a run that wants the fast engine. If it cannot have it, it gets a warning, or with kFast an
/// Error.
bool choose_fast_engine(EngineChoice choice, const std::optional<std::string>& obstacle,
                        Warnings& warnings);

/// Holds the engine, and starts it anew when too much of what it has translated is stale.
class EngineKeeper {
 public:
  /// Opens the processor.
  EngineKeeper(const EngineParts& parts, bool is_fast, Activity& activity)
      : parts_(parts), is_fast_(is_fast), activity_(activity), engine_(make_engine()) {}

  bool is_fast() const { return is_fast_; }
  /// Only while it is stopped.
  Engine& engine();

 private:
  std::unique_ptr<Engine> make_engine() const {
    return is_fast_ ? make_fast_engine(parts_) : make_plain_engine(parts_);
  }

  EngineParts parts_;
  bool is_fast_;
  Activity& activity_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace srsim
