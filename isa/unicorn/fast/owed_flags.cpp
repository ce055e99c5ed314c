#include "srsim/isa/unicorn/fast/owed_flags.hpp"

namespace srsim {
namespace {

/// Arm's conditions come in pairs, of which the odd one is the even one's opposite.
enum ConditionPair : unsigned { kEq, kCs, kMi, kVs, kHi, kGe, kGt };

/// What the even condition of a pair says of a subtraction's operands.
std::optional<Emitter::Condition> order_meant_by(unsigned pair) {
  using enum qemu::Condition;
  switch (pair) {
    case kEq:
      return kEqual;
    case kCs:
      return kNotBelow;
    case kHi:
      return kAbove;
    case kGe:
      return kNotLess;
    case kGt:
      return kGreater;
    default:
      return std::nullopt;
  }
}

}  // namespace

Emitter::Word OwedFlags::value_of(Emitter& emit, const Term& term) const {
  if (term.base == kNoRegister) {
    return emit.word(term.constant);
  }
  return emit.add(term.base < kFirstCell ? emit.guest_register(term.base)
                                         : emit.load(emit.at(&(*cells_)[term.base - kFirstCell])),
                  emit.word(term.constant));
}

Emitter::Word OwedFlags::result_of(Emitter& emit, const Sum& sum) const {
  const auto& [left, right, subtracts, destination] = sum;
  if (destination != kNoRegister) {
    return emit.guest_register(destination);
  }
  return subtracts ? emit.subtract(value_of(emit, left), value_of(emit, right))
                   : emit.add(value_of(emit, left), value_of(emit, right));
}

void OwedFlags::emit_sum(Emitter& emit, const Sum& sum) {
  for (const Emitter::Word flag : emit.guest_flags()) {
    emit.discard(flag);
  }
  Sum& owed = owed_.emplace(Sum{sum.left, sum.right, sum.subtracts});
  if (sum.destination == kNoRegister) {
    return;
  }
  const Emitter::Word result = result_of(emit, owed);
  if (sum.left.base == sum.destination && sum.right.base == kNoRegister) {
    owed.left.constant = sum.subtracts ? sum.right.constant : 0 - sum.right.constant;
  } else {
    keep_operands(emit, register_bit(sum.destination));
  }
  emit.assign(emit.guest_register(sum.destination), result);
  owed.destination = sum.destination;
}

void OwedFlags::keep_operands(Emitter& emit, std::uint16_t registers) {
  if (!owed_) {
    return;
  }
  const auto changes = [&](std::uint8_t number) { return (registers >> number & 1) != 0; };
  std::uint8_t cell = kFirstCell;
  for (Term* term : {&owed_->left, &owed_->right}) {
    if (changes(term->base)) {
      emit.store(emit.at(&(*cells_)[cell - kFirstCell]), emit.guest_register(term->base));
      term->base = cell;
    }
    ++cell;
  }
  if (changes(owed_->destination)) {
    owed_->destination = kNoRegister;
  }
}

// Unicorn keeps N and V in a word's sign, C as 0 or 1, and Z as a word that is 0.
void OwedFlags::settle(Emitter& emit) {
  if (!owed_) {
    return;
  }
  const Sum sum = *owed_;
  owed_.reset();
  const auto [n, z, c, v] = emit.guest_flags();
  const Emitter::Word left = value_of(emit, sum.left);
  const Emitter::Word right = value_of(emit, sum.right);
  const Emitter::Word result = result_of(emit, sum);
  emit.assign(n, result);
  emit.assign(z, result);
  emit.assign(c, sum.subtracts ? emit.truth({left, Emitter::Condition::kNotBelow, right})
                               : emit.truth({result, Emitter::Condition::kBelow, left}));
  emit.assign(v, emit.both(emit.differences(result, left),
                           emit.differences(sum.subtracts ? left : result, right)));
}

Emitter::Comparison OwedFlags::test(Emitter& emit, unsigned condition) {
  const unsigned pair = condition / 2;
  const std::optional<Emitter::Condition> order = order_meant_by(pair);
  std::optional<Emitter::Comparison> even;
  if (owed_ &&
      (pair == kMi || (pair == kEq && (!owed_->subtracts || owed_->destination != kNoRegister)))) {
    even = {result_of(emit, *owed_), order.value_or(Emitter::Condition::kLess), emit.word(0)};
  } else if (owed_ && owed_->subtracts && order) {
    even = {value_of(emit, owed_->left), *order, value_of(emit, owed_->right)};
  } else {
    settle(emit);
    return emit.test_flags(condition);
  }
  return condition % 2 == 0 ? *even : even->opposite();
}

}  // namespace srsim
