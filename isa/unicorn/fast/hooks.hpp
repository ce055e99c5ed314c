#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>

#include "srsim/isa/unicorn/fast/internals.hpp"

namespace srsim::qemu {

/// One Unicorn, as the wrappers see it while it is opened.
struct Instance {
  Context* context = nullptr;
  Env* env = nullptr;
  std::span<OpDefinition> op_definitions;
  Temp* env_temp = nullptr;
  /// r0 to r15, and where in Env r0 is.
  std::array<Temp*, 16> register_temps{};
  std::ptrdiff_t registers_offset = 0;
  /// N, Z, C and V.
  std::array<Temp*, 4> flag_temps{};

  bool is_complete() const {
    return context != nullptr && env != nullptr && !op_definitions.empty() &&
           register_temps.back() != nullptr && std::ranges::count(flag_temps, nullptr) == 0;
  }
  std::uint32_t& word_at(std::ptrdiff_t offset) const {
    return *reinterpret_cast<std::uint32_t*>(reinterpret_cast<std::byte*>(env) + offset);
  }
  Temp* temp_of(Handle handle) const {
    return reinterpret_cast<Temp*>(reinterpret_cast<Handle>(context) + handle);
  }
  Handle handle_of(Temp* temp) const {
    return reinterpret_cast<Handle>(temp) - reinterpret_cast<Handle>(context);
  }
};

/// Takes the place of Unicorn's translation of an instruction's transfers.
class TransferHooks {
 public:
  virtual ~TransferHooks() = default;
  /// `value` has 64 bits if the operation has, and otherwise 32.
  virtual void load(Temp* value, Temp* address, MemoryOperation operation) = 0;
  virtual void store(Temp* value, Temp* address, MemoryOperation operation) = 0;
  /// For STREX. `old` gets what was there.
  virtual void store_if_unchanged(Temp* old, Temp* address, Temp* expected, Temp* value,
                                  MemoryOperation operation) = 0;
};

/// Takes the place of some of Unicorn's functions, for one instance.
class Hooks {
 public:
  /// Unicorn passes the wrappers no pointer of ours, so they use the hooks that are in scope on
  /// their thread.
  class Scope {
   public:
    explicit Scope(Hooks& hooks) : outer_(std::exchange(current_, &hooks)) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { current_ = outer_; }

   private:
    Hooks* outer_;
  };
  static Hooks* current() { return current_; }

  virtual ~Hooks() = default;
  /// Before Unicorn looks for a translation. Returns the flags of the one to run, at Env's PC.
  virtual std::uint32_t look_up() = 0;
  virtual void translate(const TranslatorOps& ops, Disassembly& state, CpuState* cpu,
                         TranslationBlock& block) = 0;

  Instance unicorn;
  /// A translation follows its look-up, and may be for a plain engine that runs inside an observer.
  bool looked_up_last = false;
  /// Set while an instruction is translated for the fast engine.
  TransferHooks* transfers = nullptr;

 private:
  static inline constinit thread_local Hooks* current_ = nullptr;
};

}  // namespace srsim::qemu
