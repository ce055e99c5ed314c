#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <vector>

#include "srsim/isa/unicorn/fast/hooks.hpp"
#include "srsim/isa/unicorn/fast/survey.hpp"

namespace srsim {

/// Adds operations to the translation that Unicorn is making. A value lasts until the next label or
/// comparison of wide values, or until its emitter goes.
class Emitter {
 public:
  /// 32 bits.
  struct Word {
    qemu::Temp* temp = nullptr;
  };
  /// 64 bits: a count, a key or a pointer.
  struct Wide {
    qemu::Temp* temp = nullptr;
  };
  /// Somewhere in the host's memory.
  struct Place {
    Wide base;
    std::ptrdiff_t displacement = 0;

    Place operator+(std::size_t bytes) const {
      return {base, displacement + static_cast<std::ptrdiff_t>(bytes)};
    }
  };
  using Condition = qemu::Condition;
  struct Comparison {
    Word left;
    Condition condition;
    Word right;

    Comparison opposite() const {
      return {left, static_cast<Condition>(static_cast<unsigned>(condition) ^ 1), right};
    }
  };

  /// Makes Unicorn keep the guest's registers in the host's across a comparison of words.
  static void prepare(const qemu::Instance& unicorn);

  explicit Emitter(const qemu::Instance& unicorn) : unicorn_(unicorn) {}
  Emitter(const Emitter&) = delete;
  Emitter& operator=(const Emitter&) = delete;
  ~Emitter();

  Word word(std::uint32_t value);
  Wide wide(std::uint64_t value);
  Wide pointer(const void* value) { return wide(reinterpret_cast<std::uintptr_t>(value)); }
  Word guest_register(unsigned number) const { return {unicorn_.register_temps[number]}; }
  /// N, Z, C and V.
  std::array<Word, 4> guest_flags() const {
    const auto [n, z, c, v] = unicorn_.flag_temps;
    return {{{n}, {z}, {c}, {v}}};
  }
  /// True if those satisfy an Arm condition.
  Comparison test_flags(unsigned condition);
  /// The value that it has now.
  Word copy(Word value);
  /// Nothing will read its present value.
  void discard(Word value);
  void assign(Word to, Word from);
  void assign(Wide to, Wide from);

  Word add(Word left, Word right) { return apply(qemu::OpName::kAdd32, left, right); }
  Word subtract(Word left, Word right) { return apply(qemu::OpName::kSubtract32, left, right); }
  Word either(Word left, Word right) { return apply(qemu::OpName::kOr32, left, right); }
  Word both(Word left, Word right) { return apply(qemu::OpName::kAnd32, left, right); }
  Word differences(Word left, Word right) { return apply(qemu::OpName::kXor32, left, right); }
  Word mask(Word value, std::uint32_t bits) { return both(value, word(bits)); }
  Word multiply(Word value, std::size_t factor);
  /// These three take a power of two.
  Word divide(Word value, std::uint32_t divisor);
  Word remainder(Word value, std::uint32_t divisor) { return mask(value, divisor - 1); }
  /// The quotient if it is exact, and otherwise a number that no such quotient reaches.
  Word divide_exactly(Word value, std::uint32_t divisor);
  /// As UDIV or SDIV gives it, for a divisor that is not 0.
  Word quotient(Word dividend, Word divisor, bool is_signed);
  /// All ones for a negative number, and otherwise 0.
  Word signs(Word value);
  Word negate_if(Word signs, Word value) { return subtract(differences(value, signs), signs); }
  Word magnitude(Word value) { return negate_if(signs(value), value); }
  Word leading_zeros(Word value, std::uint32_t for_zero = 32);
  Word least(Word left, Word right);
  Word sign_extend(Word value, unsigned size);
  /// 1 or 0.
  Word truth(const Comparison& comparison);
  Word select(const Comparison& comparison, Word then, Word otherwise);
  Word select_if_equal(Word left, Word right, Word then, Word otherwise) {
    return select({left, Condition::kEqual, right}, then, otherwise);
  }
  Wide select_if_equal(Wide left, Wide right, Wide then, Wide otherwise);
  Wide add(Wide left, Wide right) { return apply(qemu::OpName::kAdd64, left, right); }
  Wide subtract(Wide left, Wide right) { return apply(qemu::OpName::kSubtract64, left, right); }
  Wide widen(Word value);
  Wide join(Word low, Word high);
  std::array<Word, 2> split(Wide value);

  Place at(const void* cell);
  /// `bytes` past `place`.
  Place offset(Place place, Word bytes);
  template <typename Element>
  Place element(const Element* array, Word index) {
    return offset(at(array), multiply(index, sizeof(Element)));
  }
  /// The same place, in a value that outlives labels.
  Place keep(Place place);
  Word load(Place place, unsigned size = sizeof(std::uint32_t), bool is_signed = false);
  Wide load_wide(Place place);
  void store(Place place, Word value, unsigned size = sizeof(std::uint32_t));
  void store(Place place, Wide value);
  /// Adds one to a count of 64 bits.
  void increment(Place count) { store(count, add(load_wide(count), wide(1))); }

  qemu::Label* new_label() const { return qemu::gen_new_label_arm(unicorn_.context); }
  void place(qemu::Label* label);
  void jump(qemu::Label* label) const;
  void jump_if(Word left, Condition condition, Word right, qemu::Label* label) const;
  void jump_if(Wide left, Condition condition, Wide right, qemu::Label* label) const;
  void jump_unless_zero(Word value, qemu::Label* label) {
    jump_if(value, Condition::kNotEqual, word(0), label);
  }
  void jump_to_host_code(Wide code);

  /// What a function does with the guest's registers. One that reads may write them if it does not
  /// return, or if the translation ends with it.
  enum class Registers : std::uintptr_t {
    kRead = qemu::kWritesNoRegisters,
    kIgnored = qemu::kWritesNoRegisters | qemu::kReadsNoRegisters,
  };
  /// `result` may be null.
  void call(const void* function, std::span<qemu::Temp* const> arguments, qemu::Temp* result,
            Registers registers);
  /// Returns a Word for a function that returns 32 bits, and a Wide for one that returns a pointer.
  template <Registers registers = Registers::kRead, typename Result, typename... Parameters,
            typename... Values>
  auto call(Result (*function)(Parameters...), Values... arguments) {
    static_assert(
        ((std::is_same_v<Values, Word> == std::is_same_v<Parameters, std::uint32_t>)&&...));
    constexpr bool kIsWide = std::is_pointer_v<Result>;
    qemu::Temp* result = std::is_void_v<Result> ? nullptr : temporary(kIsWide);
    call(reinterpret_cast<const void*>(function), std::array{arguments.temp...}, result, registers);
    return std::conditional_t<kIsWide, Wide, Word>{result};
  }

 private:
  qemu::Temp* temporary(bool is_wide, bool is_local = false);
  template <typename... Arguments>
  void emit(qemu::OpName name, Arguments... arguments);
  Word apply(qemu::OpName name, Word left, Word right);
  Wide apply(qemu::OpName name, Wide left, Wide right);
  /// Has one of Unicorn's generators put its result into a new value.
  template <typename Value, typename Generator, typename... Arguments>
  Value generate(Generator generator, Arguments... arguments);
  template <typename Value>
  qemu::Handle handle(Value value) const {
    return unicorn_.handle_of(value.temp);
  }

  const qemu::Instance& unicorn_;
  std::vector<qemu::Temp*> temporaries_;
};

}  // namespace srsim
