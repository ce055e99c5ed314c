#include "srsim/isa/unicorn/fast/emitter.hpp"

#include <bit>

namespace srsim {
namespace {

using qemu::OpName;

template <typename Argument>
std::uintptr_t as_argument(Argument argument) {
  if constexpr (std::is_pointer_v<Argument>) {
    return reinterpret_cast<std::uintptr_t>(argument);
  } else {
    return static_cast<std::uintptr_t>(argument);
  }
}

}  // namespace

// Such a branch must have the registers in memory, as for a call that reads them, but the code that
// follows it need not load them again. Unicorn before 2.1.3 sees to that itself.
void Emitter::prepare(const qemu::Instance& unicorn) {
  unicorn.op_definitions[qemu::known_layout().opcode(OpName::kBranchIf32)].flags =
      qemu::OpDefinition::kHasSideEffects;
}

Emitter::~Emitter() {
  for (qemu::Temp* temp : temporaries_) {
    qemu::tcg_temp_free_internal_arm(unicorn_.context, temp);
  }
}

template <typename... Arguments>
void Emitter::emit(OpName name, Arguments... arguments) {
  qemu::Op* op = qemu::tcg_emit_op_arm(unicorn_.context, qemu::known_layout().opcode(name));
  std::size_t next = 0;
  ((op->arguments[next++] = as_argument(arguments)), ...);
}

template <typename Value, typename Generator, typename... Arguments>
Value Emitter::generate(Generator generator, Arguments... arguments) {
  const Value result{temporary(std::is_same_v<Value, Wide>)};
  generator(unicorn_.context, handle(result), arguments...);
  return result;
}

qemu::Temp* Emitter::temporary(bool is_wide, bool is_local) {
  return temporaries_.emplace_back(qemu::tcg_temp_new_internal_arm(
      unicorn_.context, is_wide ? qemu::Width::k64 : qemu::Width::k32, is_local));
}

Emitter::Word Emitter::word(std::uint32_t value) {
  return {temporaries_.emplace_back(unicorn_.temp_of(
      qemu::tcg_const_i32_arm(unicorn_.context, static_cast<std::int32_t>(value))))};
}

Emitter::Wide Emitter::wide(std::uint64_t value) {
  return {temporaries_.emplace_back(unicorn_.temp_of(
      qemu::tcg_const_i64_arm(unicorn_.context, static_cast<std::int64_t>(value))))};
}

Emitter::Comparison Emitter::test_flags(unsigned condition) {
  qemu::FlagTest test{};
  qemu::arm_test_cc_arm(unicorn_.context, &test, static_cast<int>(condition));
  const Word value{unicorn_.temp_of(test.value)};
  if (!test.is_a_flag) {
    temporaries_.push_back(value.temp);
  }
  return {value, test.condition, word(0)};
}

Emitter::Word Emitter::copy(Word value) {
  const Word result{temporary(false)};
  assign(result, value);
  return result;
}

void Emitter::discard(Word value) { emit(OpName::kDiscard, value.temp); }

void Emitter::assign(Word to, Word from) { emit(OpName::kMove32, to.temp, from.temp); }

void Emitter::assign(Wide to, Wide from) { emit(OpName::kMove64, to.temp, from.temp); }

Emitter::Word Emitter::apply(OpName name, Word left, Word right) {
  const Word result{temporary(false)};
  emit(name, result.temp, left.temp, right.temp);
  return result;
}

Emitter::Word Emitter::multiply(Word value, std::size_t factor) {
  return generate<Word>(qemu::tcg_gen_muli_i32_arm, handle(value),
                        static_cast<std::int32_t>(factor));
}

Emitter::Word Emitter::divide(Word value, std::uint32_t divisor) {
  return generate<Word>(qemu::tcg_gen_shri_i32_arm, handle(value), std::countr_zero(divisor));
}

// Rotating puts the remainder into the top bits.
Emitter::Word Emitter::divide_exactly(Word value, std::uint32_t divisor) {
  return generate<Word>(qemu::tcg_gen_rotri_i32_arm, handle(value),
                        static_cast<unsigned>(std::countr_zero(divisor)));
}

Emitter::Word Emitter::quotient(Word dividend, Word divisor, bool is_signed) {
  if (!is_signed) {
    return generate<Word>(qemu::tcg_gen_divu_i32_arm, handle(dividend), handle(divisor));
  }
  // By magnitudes, as the host would trap on the least number over -1.
  return negate_if(differences(signs(dividend), signs(divisor)),
                   quotient(magnitude(dividend), magnitude(divisor), false));
}

Emitter::Word Emitter::signs(Word value) {
  return generate<Word>(qemu::tcg_gen_sari_i32_arm, handle(value), std::countl_zero(1U));
}

Emitter::Word Emitter::leading_zeros(Word value, std::uint32_t for_zero) {
  return generate<Word>(qemu::tcg_gen_clzi_i32_arm, handle(value), for_zero);
}

Emitter::Word Emitter::least(Word left, Word right) {
  return generate<Word>(qemu::tcg_gen_umin_i32_arm, handle(left), handle(right));
}

Emitter::Word Emitter::sign_extend(Word value, unsigned size) {
  return generate<Word>(size == 1 ? qemu::tcg_gen_ext8s_i32_arm : qemu::tcg_gen_ext16s_i32_arm,
                        handle(value));
}

Emitter::Word Emitter::truth(const Comparison& comparison) {
  const Word result{temporary(false)};
  qemu::tcg_gen_setcond_i32_arm(unicorn_.context, comparison.condition, handle(result),
                                handle(comparison.left), handle(comparison.right));
  return result;
}

Emitter::Word Emitter::select(const Comparison& comparison, Word then, Word otherwise) {
  const Word result{temporary(false)};
  qemu::tcg_gen_movcond_i32_arm(unicorn_.context, comparison.condition, handle(result),
                                handle(comparison.left), handle(comparison.right), handle(then),
                                handle(otherwise));
  return result;
}

Emitter::Wide Emitter::select_if_equal(Wide left, Wide right, Wide then, Wide otherwise) {
  const Wide result{temporary(true)};
  qemu::tcg_gen_movcond_i64_arm(unicorn_.context, Condition::kEqual, handle(result), handle(left),
                                handle(right), handle(then), handle(otherwise));
  return result;
}

Emitter::Wide Emitter::apply(OpName name, Wide left, Wide right) {
  const Wide result{temporary(true)};
  emit(name, result.temp, left.temp, right.temp);
  return result;
}

Emitter::Wide Emitter::widen(Word value) {
  return generate<Wide>(qemu::tcg_gen_extu_i32_i64_arm, handle(value));
}

Emitter::Wide Emitter::join(Word low, Word high) {
  return generate<Wide>(qemu::tcg_gen_concat_i32_i64_arm, handle(low), handle(high));
}

std::array<Emitter::Word, 2> Emitter::split(Wide value) {
  const std::array halves{Word{temporary(false)}, Word{temporary(false)}};
  qemu::tcg_gen_extr_i64_i32_arm(unicorn_.context, handle(halves[0]), handle(halves[1]),
                                 handle(value));
  return halves;
}

Emitter::Place Emitter::at(const void* cell) {
  // A host register always points to Env, and the heap is seldom far from it.
  constexpr std::ptrdiff_t kReach = 1 << 30;
  const auto distance = static_cast<std::ptrdiff_t>(as_argument(cell) - as_argument(unicorn_.env));
  return distance > -kReach && distance < kReach ? Place{{unicorn_.env_temp}, distance}
                                                 : Place{pointer(cell)};
}

Emitter::Place Emitter::offset(Place place, Word bytes) {
  return {add(widen(bytes), place.base), place.displacement};
}

Emitter::Place Emitter::keep(Place place) {
  const Wide kept{temporary(true, true)};
  assign(kept, place.base);
  return {kept, place.displacement};
}

Emitter::Word Emitter::load(Place place, unsigned size, bool is_signed) {
  const Word result{temporary(false)};
  emit(size == 1   ? (is_signed ? OpName::kLoad8Signed : OpName::kLoad8)
       : size == 2 ? (is_signed ? OpName::kLoad16Signed : OpName::kLoad16)
                   : OpName::kLoad32,
       result.temp, place.base.temp, place.displacement);
  return result;
}

Emitter::Wide Emitter::load_wide(Place place) {
  const Wide result{temporary(true)};
  emit(OpName::kLoad64, result.temp, place.base.temp, place.displacement);
  return result;
}

void Emitter::store(Place place, Word value, unsigned size) {
  emit(size == 1   ? OpName::kStore8
       : size == 2 ? OpName::kStore16
                   : OpName::kStore32,
       value.temp, place.base.temp, place.displacement);
}

void Emitter::store(Place place, Wide value) {
  emit(OpName::kStore64, value.temp, place.base.temp, place.displacement);
}

void Emitter::place(qemu::Label* label) { emit(OpName::kSetLabel, label); }

void Emitter::jump(qemu::Label* label) const {
  qemu::tcg_gen_brcond_i32_arm(unicorn_.context, Condition::kAlways, 0, 0, label);
}

void Emitter::jump_if(Word left, Condition condition, Word right, qemu::Label* label) const {
  qemu::tcg_gen_brcond_i32_arm(unicorn_.context, condition, handle(left), handle(right), label);
}

void Emitter::jump_if(Wide left, Condition condition, Wide right, qemu::Label* label) const {
  qemu::tcg_gen_brcond_i64_arm(unicorn_.context, condition, handle(left), handle(right), label);
}

void Emitter::jump_to_host_code(Wide code) { emit(OpName::kGotoPointer, code.temp); }

void Emitter::call(const void* function, std::span<qemu::Temp* const> arguments, qemu::Temp* result,
                   Registers registers) {
  qemu::Op* op =
      qemu::tcg_emit_op_arm(unicorn_.context, qemu::known_layout().opcode(OpName::kCall));
  op->call_outputs = result != nullptr ? 1 : 0;
  op->call_inputs = arguments.size() & 7;
  std::size_t next = 0;
  if (result != nullptr) {
    op->arguments[next++] = as_argument(result);
  }
  for (qemu::Temp* argument : arguments) {
    op->arguments[next++] = as_argument(argument);
  }
  op->arguments[next++] = as_argument(function);
  op->arguments[next] = as_argument(registers);
}

}  // namespace srsim
