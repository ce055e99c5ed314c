#include "srsim/plugin/rounder/unit.hpp"

#include <fmt/core.h>

#include <utility>

#include "srsim/plugin/devices/builtin.hpp"

namespace srsim::rounder {
namespace {

constexpr std::uint32_t kConfigOffset = 0x000;
constexpr std::uint32_t kFirstSlotOffset = 0x100;

/// In the order of the names in `unit_type`.
enum CounterIndex { kRoundings, kUp, kExact, kSaturated };
enum SumIndex { kError };

constexpr std::uint32_t offset_of(Slot slot) {
  return kFirstSlotOffset + 0x20 * static_cast<std::uint32_t>(slot.format) +
         0x10 * static_cast<std::uint32_t>(slot.mode) + (slot.is_unsigned ? 0x8 : 0);
}

constexpr Slot slot_at(std::uint32_t offset) {
  return {static_cast<Format>((offset - kFirstSlotOffset) / 0x20),
          static_cast<Mode>(offset / 0x10 % 2), offset / 0x8 % 2 != 0};
}

constexpr bool is_low_word(std::uint32_t offset) {
  return slot_at(offset).format == Format::k64To32 && offset == offset_of(slot_at(offset));
}

std::string name_of(Slot slot) {
  const char* mode = slot.mode == Mode::kStochastic ? "SR" : "RN";
  if (slot.format == Format::kBfloat16) {
    return fmt::format("{}_BF16", mode);
  }
  return fmt::format("{}_{}{}_{}", mode, slot.is_unsigned ? 'U' : 'S', slot.argument_bits(),
                     slot.result_bits());
}

std::string description_of(Slot slot) {
  const char* mode = slot.mode == Mode::kStochastic ? "stochastic" : "to nearest";
  if (slot.format == Format::kBfloat16) {
    return fmt::format("Binary32 to bfloat16, {}", mode);
  }
  return fmt::format("{} {} to {} bits, {}", slot.is_unsigned ? "Unsigned" : "Signed",
                     slot.argument_bits(), slot.result_bits(), mode);
}

}  // namespace

Unit::Unit(sdk::Host host)
    : Device(host),
      design_{host.option("adder_bits"), host.option<bool>("carry_in"),
              host.option<Bfloat16Overflow>("bf16_overflow"), host.option<bool>("unbiased")},
      latency_(host.option("latency")) {
  const auto algorithm = host.option<Algorithm>("prng");
  const std::optional<std::uint64_t> seed = host.seed();
  generator_ = seed ? seeded_generator(algorithm, *seed) : reset_generator(algorithm);

  add_control_registers();
  add_slots<Mode::kStochastic>();
  add_slots<Mode::kNearest>();
}

template <Mode mode>
void Unit::add_slots() {
  add_slot<Slot{Format::k64To32, mode, false}>();
  add_slot<Slot{Format::k64To32, mode, true}>();
  add_slot<Slot{Format::k32To32, mode, false}>();
  add_slot<Slot{Format::k32To32, mode, true}>();
  add_slot<Slot{Format::k32To16, mode, false}>();
  add_slot<Slot{Format::k32To16, mode, true}>();
  add_slot<Slot{Format::k16To16, mode, false}>();
  add_slot<Slot{Format::k16To16, mode, true}>();
  add_slot<Slot{Format::kBfloat16, mode, false}>();
}

void Unit::add_control_registers() {
  add("CONFIG", kConfigOffset, "How many low bits are rounded off")
      .holds(config_, 0x1F)
      .field("N_MINUS_1", 0, 5, "One less than the number of bits");
  add("INFO", 0x004, "How the unit was built")
      .on_read([this] {
        return design_.adder_bits | static_cast<std::uint32_t>(generator_.algorithm) << 8;
      })
      .field("ADDER_BITS", 0, 8, "Width of the adder")
      .field("PRNG", 8, 8, "0 for jkiss32, 1 for kiss64");
  add("PRNG_OUT", 0x020, "The next random word; a read advances the generator")
      .on_read([this] { return Generator(generator_).next(); },
               [this](sdk::Access& /*access*/) { return draw(); });
  add_seed_register("PRNG_X", 0, generator_.x);
  add_seed_register("PRNG_Y", 1, generator_.y);
  add_seed_register("PRNG_Z", 2, generator_.z);
  add_seed_register("PRNG_W", 3, generator_.w);
  add_seed_register("PRNG_C", 4, generator_.c);
}

void Unit::add_seed_register(const char* name, std::uint32_t index, std::uint32_t& word) {
  const bool is_w = &word == &generator_.w;
  sdk::Register& entry = add(name, kGeneratorStateOffset + 4 * index,
                             is_w ? "Generator state; jkiss32 only" : "Generator state");
  if (is_w && generator_.algorithm == Algorithm::kKiss64) {
    return;
  }
  entry.on_read([&word] { return word; }).on_write([this, &word](sdk::Access& access) {
    word = access.value;
    seed_in_doubt_ = true;
  });
}

template <Slot slot>
void Unit::add_slot() {
  constexpr bool is_wide = slot.format == Format::k64To32;
  sdk::Register& low =
      add(name_of(slot) + (is_wide ? "_LO" : ""), offset_of(slot),
          description_of(slot) + (is_wide ? ": the argument's low word, and the result" : ""))
          .sizes(slot.result_bits() == 16 ? 2 | 4 : 4, slot.argument_bits() == 16 ? 2 | 4 : 4)
          .on_read([this] { return result(slot); },
                   [this](sdk::Access& access) { return read_result(slot, access); });
  if (!is_wide) {
    low.on_write([this](sdk::Access& access) { start(slot, access.value, access); });
    return;
  }
  low.on_write([this](sdk::Access& access) {
    low_word_ = access.value;
    low_word_waiting_ = true;
  });
  add(name_of(slot) + "_HI", offset_of(slot) + 4, "The high word; writing it starts the rounding")
      .on_write([this](sdk::Access& access) {
        start(slot, std::uint64_t{access.value} << 32 | low_word_, access,
              !std::exchange(low_word_waiting_, false));
      });
}

void Unit::judge_seed() noexcept {
  seed_in_doubt_ = !generator_.is_valid_seed();
  if (seed_in_doubt_) {
    host().warn(generator_.algorithm == Algorithm::kJkiss32
                    ? "a random word is drawn from an invalid seed (jkiss32 needs Y not 0, Z and "
                      "W below 2^31, C 0 or 1, and Z, W and C off its short cycles, such as all 0)"
                    : "a random word is drawn from an invalid seed (kiss64 needs Y not 0, C below "
                      "4294584393, and Z and C neither both 0 nor both at their largest)");
  }
}

std::uint32_t Unit::draw() {
  if (seed_in_doubt_) [[unlikely]] {
    judge_seed();
  }
  return generator_.next();
}

void Unit::start(Slot slot, std::uint64_t argument, const sdk::Access& access,
                 bool lacks_low_word) {
  if (lacks_low_word || result_unread_ || (seed_in_doubt_ && slot.mode == Mode::kStochastic))
      [[unlikely]] {
    return warn_and_operate(offset_of(slot), argument, access, lacks_low_word);
  }
  operate(slot, argument, access);
}

void Unit::warn_and_operate(std::uint32_t offset, std::uint64_t argument, const sdk::Access& access,
                            bool lacks_low_word) noexcept {
  const Slot slot = slot_at(offset);
  if (lacks_low_word) {
    host().warn("HI is written without a LO before it, so an old low word is used");
  }
  if (result_unread_) {
    host().warn(
        "a result is overwritten before it was read (does an interrupt handler also round?)");
  }
  if (seed_in_doubt_ && slot.mode == Mode::kStochastic) {
    judge_seed();
  }
  operate(slot, argument, access);
}

void Unit::operate(Slot slot, std::uint64_t argument, const sdk::Access& access) {
  const std::uint32_t random = slot.mode == Mode::kStochastic ? generator_.next() : 0;
  const unsigned n = config_ + 1;
  const Rounding rounding =
      slot.format == Format::kBfloat16
          ? round_bfloat16(design_, slot.mode, static_cast<std::uint32_t>(argument), random)
          : round_fixed(design_, slot, argument, n, random);
  latch_ = {slot, n, argument, random, rounding};
  ready_at_ = access.cycle + latency_;
  sdk::Site& site = *(starter_ = access.site);
  ++site.counters[kRoundings];
  site.counters[kUp] += rounding.up ? 1 : 0;
  site.counters[kExact] += rounding.residual == 0 ? 1 : 0;
  const std::int64_t error = (std::int64_t{rounding.up ? 1 : 0} << 32) - rounding.residual;
  site.sums[kError] += static_cast<double>(error) * 0x1p-32;
  ever_started_ = true;
  result_unread_ = true;
}

std::uint32_t Unit::result(Slot slot) const {
  return static_cast<std::uint32_t>(saturate(slot, latch_.rounding.value));
}

std::uint32_t Unit::read_result(Slot slot, sdk::Access& access) {
  if (!ever_started_ || (latch_.slot.format == Format::kBfloat16) !=
                            (slot.format == Format::kBfloat16)) [[unlikely]] {
    return warn_and_deliver(offset_of(slot), access);
  }
  return deliver(slot, access);
}

std::uint32_t Unit::deliver(Slot slot, sdk::Access& access) {
  result_unread_ = false;
  sdk::stall_until(access, ready_at_);
  if (latch_.saturates_in(slot) && starter_ != nullptr) [[unlikely]] {
    ++std::exchange(starter_, nullptr)->counters[kSaturated];
  }
  return result(slot);
}

std::uint32_t Unit::warn_and_deliver(std::uint32_t offset, sdk::Access& access) noexcept {
  host().warn(!ever_started_ ? "a result is read before any operation, and is 0"
              : latch_.slot.format == Format::kBfloat16
                  ? "a bfloat16 result is read through a fixed-point slot"
                  : "a fixed-point result is read through a bfloat16 slot");
  return deliver(slot_at(offset), access);
}

std::string Unit::explain(const sdk::Register* target, const sdk::Access& access, bool is_write) {
  const std::uint32_t offset = target->declared_offset();
  if (offset == kConfigOffset) {
    return fmt::format("n={}", config_ + 1);
  }
  if (offset < kFirstSlotOffset) {
    return {};
  }
  const Slot slot = slot_at(offset);
  if (!is_write) {
    return ever_started_ ? explain_result(slot, latch_.rounding.value, access.stall)
                         : "no operation yet";
  }
  return is_low_word(offset) ? "low word" : explain_operation(latch_);
}

void Unit::describe_access(const sdk::Register* target, const sdk::Access& /*access*/,
                           bool is_write, sdk::TraceFields& fields) {
  const std::uint32_t offset = target != nullptr ? target->declared_offset() : 0;
  if (offset < kFirstSlotOffset) {
    return;
  }
  if (!is_write) {
    describe_result(latch_, slot_at(offset), fields);
  } else if (!is_low_word(offset)) {
    describe_operation(latch_, fields);
  }
}

}  // namespace srsim::rounder

srsim_device_type srsim::rounder_type() {
  return rounder::unit_type<rounder::Unit>("rounder",
                                           "Stochastic and nearest rounding with saturation");
}
