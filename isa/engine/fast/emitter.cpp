#include "srsim/isa/engine/fast/emitter.hpp"

#include <type_traits>

namespace srsim {
namespace {

using qemu::Opcode;

template <typename Argument>
std::uintptr_t as_argument(Argument argument) {
  if constexpr (std::is_pointer_v<Argument>) {
    return reinterpret_cast<std::uintptr_t>(argument);
  } else {
    return static_cast<std::uintptr_t>(argument);
  }
}

}  // namespace

Emitter::~Emitter() {
  for (Value value : temporaries_) {
    unicorn_.library.free_temp(unicorn_.context, value);
  }
}

template <typename... Arguments>
void Emitter::emit(Opcode opcode, Arguments... arguments) {
  qemu::Operation* operation = unicorn_.library.emit(unicorn_.context, opcode);
  std::size_t next = 0;
  ((operation->arguments[next++] = as_argument(arguments)), ...);
}

Emitter::Value Emitter::temporary(bool is_wide, bool is_local) {
  return temporaries_.emplace_back(
      unicorn_.library.new_temp(unicorn_.context, is_wide ? 1 : 0, is_local));
}

qemu::Handle Emitter::handle(Value value) const {
  return as_argument(value) - as_argument(unicorn_.context);
}

Emitter::Value Emitter::constant(std::uint64_t value) {
  Value result = temporary();
  emit(Opcode::kMoveImmediate64, result, value);
  return result;
}

Emitter::Value Emitter::widen(Value narrow) {
  Value result = temporary();
  emit(Opcode::kWiden, result, narrow);
  return result;
}

Emitter::Value Emitter::guest_register(unsigned number) {
  return widen(unicorn_.register_temps[number]);
}

Emitter::Value Emitter::leading_zeros(unsigned number, bool is_signed) {
  Value result = temporary(false);
  Value source = unicorn_.register_temps[number];
  if (is_signed) {
    unicorn_.library.absolute_32(unicorn_.context, handle(result), handle(source));
    source = result;
  }
  unicorn_.library.leading_zeros_32(unicorn_.context, handle(result), handle(source), 32);
  return widen(result);
}

Emitter::Value Emitter::apply(Opcode opcode, Value left, Value right) {
  Value result = temporary();
  emit(opcode, result, left, right);
  return result;
}

Emitter::Address Emitter::locate(const void* cell, Value offset) {
  // A host register always points to the guest's state, and the heap is seldom far from it.
  const std::uintptr_t distance = as_argument(cell) - as_argument(unicorn_.env);
  const bool near = static_cast<std::int32_t>(distance) == static_cast<std::int64_t>(distance);
  Address address = near ? Address{unicorn_.env_temp, distance} : Address{pointer(cell), 0};
  if (offset != nullptr) {
    address.base = apply(Opcode::kAdd64, address.base, offset);
  }
  return address;
}

Emitter::Value Emitter::load(const void* cell, Value offset) {
  const Address address = locate(cell, offset);
  Value result = temporary();
  emit(Opcode::kLoad64, result, address.base, address.displacement);
  return result;
}

Emitter::Value Emitter::load_32(const void* cell) {
  const Address address = locate(cell, nullptr);
  Value result = temporary();
  emit(Opcode::kLoad32To64, result, address.base, address.displacement);
  return result;
}

void Emitter::store(void* cell, Value value, Value offset) {
  const Address address = locate(cell, offset);
  emit(Opcode::kStore64, value, address.base, address.displacement);
}

Emitter::Value Emitter::load_from(Value base, std::size_t offset) {
  Value result = temporary();
  emit(Opcode::kLoad64, result, base, offset);
  return result;
}

void Emitter::store_to(Value base, std::size_t offset, Value value) {
  emit(Opcode::kStore64, value, base, offset);
}

Emitter::Value Emitter::keep(Value value) {
  Value kept = temporary(true, true);
  emit(Opcode::kOr64, kept, value, value);
  return kept;
}

void Emitter::lower_to_register(std::uint32_t* cell, unsigned number) {
  const Address address = locate(cell, nullptr);
  Value lowest = temporary(false);
  emit(Opcode::kLoad32, lowest, address.base, address.displacement);
  unicorn_.library.minimum_32(unicorn_.context, handle(lowest), handle(lowest),
                              handle(unicorn_.register_temps[number]));
  emit(Opcode::kStore32, lowest, address.base, address.displacement);
}

Emitter::Value Emitter::compare_with_zero(Value narrow, qemu::Condition condition) {
  Value zero = temporary(false);
  Value result = temporary(false);
  emit(Opcode::kMoveImmediate32, zero, 0);
  emit(Opcode::kSetCondition32, result, narrow, zero, condition);
  return widen(result);
}

Emitter::Value Emitter::flags_satisfy(unsigned condition) {
  qemu::Comparison comparison{};
  unicorn_.library.test_condition(unicorn_.context, &comparison, static_cast<int>(condition));
  auto* tested = reinterpret_cast<Value>(as_argument(unicorn_.context) + comparison.value);
  Value result = compare_with_zero(tested, comparison.condition);
  unicorn_.library.free_condition(unicorn_.context, &comparison);
  return result;
}

Emitter::Value Emitter::register_is(unsigned number, qemu::Condition comparison_with_zero) {
  return compare_with_zero(unicorn_.register_temps[number], comparison_with_zero);
}

void Emitter::place(qemu::Label* label) { emit(Opcode::kSetLabel, label); }

void Emitter::jump(qemu::Label* label) {
  unicorn_.library.branch_if_32(unicorn_.context, qemu::Condition::kAlways, 0, 0, label);
}

void Emitter::jump_if(Value left, qemu::Condition condition, Value right, qemu::Label* label) {
  unicorn_.library.branch_if_64(unicorn_.context, condition, handle(left), handle(right), label);
}

void Emitter::jump_if_register_is(unsigned number, std::uint32_t value, qemu::Label* label) {
  unicorn_.library.branch_if_32(unicorn_.context, qemu::Condition::kEqual,
                                handle(unicorn_.register_temps[number]),
                                static_cast<std::int32_t>(value), label);
}

void Emitter::jump_to_host_code(Value code) { emit(Opcode::kGotoPointer, code); }

void Emitter::call(const void* function, std::span<const Value> arguments, Value result,
                   Registers registers) {
  qemu::Operation* operation = unicorn_.library.emit(unicorn_.context, Opcode::kCall);
  operation->outputs = result != nullptr ? 1 : 0;
  operation->inputs = arguments.size() & 7;
  std::size_t next = 0;
  if (result != nullptr) {
    operation->arguments[next++] = as_argument(result);
  }
  for (Value argument : arguments) {
    operation->arguments[next++] = as_argument(argument);
  }
  operation->arguments[next++] = as_argument(function);
  operation->arguments[next] = as_argument(registers);
}

}  // namespace srsim
