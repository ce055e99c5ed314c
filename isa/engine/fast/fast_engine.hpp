#pragma once

#include "srsim/isa/engine/engine.hpp"
#include "srsim/isa/engine/fast/runtime.hpp"
#include "srsim/isa/engine/fast/translator.hpp"

namespace srsim {

/// Counts in the code that Unicorn generates, with no hooks.
class FastEngine final : public Engine {
 public:
  FastEngine(const EngineParts& parts, const qemu::Library& library);

  /// The engine that this thread is starting or running, or null. Unicorn passes no pointer of
  /// ours to the functions in interpose.cpp.
  static FastEngine* current() { return current_; }
  /// False if Unicorn started without calling those functions.
  bool attached() const { return unicorn.env != nullptr && unicorn.register_temps[15] != nullptr; }

  CpuStop run(bool single_steps) override;
  void forget(AddressRange code) override;

  EngineParts parts;
  qemu::Instance unicorn;
  Runtime runtime{parts, unicorn};
  Translator translator{parts, unicorn, runtime};

 private:
  class Scope;
  static constinit thread_local FastEngine* current_;
};

}  // namespace srsim
