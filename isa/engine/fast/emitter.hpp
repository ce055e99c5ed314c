#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <type_traits>
#include <vector>

#include "srsim/isa/engine/fast/internals.hpp"

namespace srsim {

/// Adds operations to the translation that Unicorn is making. Values are 64 bits wide. They last
/// until the next branch or label, or until the emitter goes.
class Emitter {
 public:
  using Value = qemu::Temp*;

  explicit Emitter(const qemu::Instance& unicorn) : unicorn_(unicorn) {}
  Emitter(const Emitter&) = delete;
  Emitter& operator=(const Emitter&) = delete;
  ~Emitter();

  Value constant(std::uint64_t value);
  Value pointer(const void* value) { return constant(reinterpret_cast<std::uintptr_t>(value)); }
  Value guest_register(unsigned number);
  /// Of a guest's register, or of its magnitude.
  Value leading_zeros(unsigned number, bool is_signed);
  Value apply(qemu::Opcode opcode, Value left, Value right);

  /// At `cell`, or `offset` bytes past it.
  Value load(const void* cell, Value offset = nullptr);
  Value load_32(const void* cell);
  void store(void* cell, Value value, Value offset = nullptr);
  /// At `offset` bytes past where `base` points.
  Value load_from(Value base, std::size_t offset);
  void store_to(Value base, std::size_t offset, Value value);
  /// A copy that outlives a branch.
  Value keep(Value value);
  /// `cell` = the lesser of itself and the guest's register.
  void lower_to_register(std::uint32_t* cell, unsigned number);
  /// 1 if the guest's flags satisfy an Arm condition, else 0.
  Value flags_satisfy(unsigned condition);
  Value register_is(unsigned number, qemu::Condition comparison_with_zero);

  qemu::Label* new_label() { return unicorn_.library.new_label(unicorn_.context); }
  void place(qemu::Label* label);
  void jump(qemu::Label* label);
  void jump_if(Value left, qemu::Condition condition, Value right, qemu::Label* label);
  void jump_if_register_is(unsigned number, std::uint32_t value, qemu::Label* label);
  void jump_to_host_code(Value code);

  /// What a function does with the guest's registers. One that reads may write them if it does not
  /// return.
  enum class Registers : std::uintptr_t { kRead = 2, kIgnored = 3 };
  /// `result` may be null.
  void call(const void* function, std::span<const Value> arguments, Value result,
            Registers registers);
  template <typename Result, typename... Parameters>
  Value call(Result (*function)(Parameters...), std::initializer_list<Value> arguments) {
    Value result = std::is_void_v<Result> ? nullptr : temporary();
    call(reinterpret_cast<const void*>(function), arguments, result, Registers::kRead);
    return result;
  }

 private:
  struct Address {
    Value base;
    std::uintptr_t displacement;
  };

  Value temporary(bool is_wide = true, bool is_local = false);
  template <typename... Arguments>
  void emit(qemu::Opcode opcode, Arguments... arguments);
  Address locate(const void* cell, Value offset);
  Value widen(Value narrow);
  Value compare_with_zero(Value narrow, qemu::Condition condition);
  qemu::Handle handle(Value value) const;

  const qemu::Instance& unicorn_;
  std::vector<Value> temporaries_;
};

}  // namespace srsim
