#pragma once

#include <cstdint>
#include <string>

#include "srsim/plugin/rounder/datapath.hpp"
#include "srsim/plugin/rounder/explanation.hpp"
#include "srsim/plugin/rounder/generators.hpp"
#include "srsim/plugin/sdk/device.hpp"

namespace srsim::rounder {

inline constexpr std::uint32_t kWindowSize = 0x1000;
inline constexpr std::uint32_t kGeneratorStateOffset = 0x024;  // of X; then Y, Z, W and C

inline constexpr srsim_option kOptions[] = {
    sdk::number_option("adder_bits", "32", 1, 32,
                       "Width of the adder that adds the random word to the residual"),
    sdk::choice_option("prng", "jkiss32", "jkiss32|kiss64", "The generator of random words"),
    sdk::number_option("latency", "1", 1, 1000,
                       "Cycles of the rounding step; a read that comes earlier stalls"),
    sdk::boolean_option("carry_in", "false",
                        "Use the residual's next bit below the adder as its carry-in"),
    sdk::choice_option("bf16_overflow", "saturate", "saturate|infinity",
                       "What a finite value becomes when it rounds past the largest bfloat16"),
    sdk::boolean_option("unbiased", "false",
                        "As carry_in, which it overrides, but a tie carries only into an odd bit"),
};

/// The type of Unit, or of a model that is derived from it.
template <typename Model>
constexpr srsim_device_type unit_type(const char* name, const char* description) {
  return sdk::Type<Model>(name, description, kWindowSize)
      .options(kOptions)
      .counters("roundings|up|exact|saturated", "error")
      .trace_fields(kTraceFields);
}

/// The registers and state around the datapath.
class Unit : public sdk::Device {
 public:
  explicit Unit(sdk::Host host);

  std::string explain(const sdk::Register* target, const sdk::Access& access,
                      bool is_write) override;
  void describe_access(const sdk::Register* target, const sdk::Access& access, bool is_write,
                       sdk::TraceFields& fields) override;

 protected:
  const Generator& generator() const { return generator_; }

 private:
  void add_control_registers();
  void add_seed_register(const char* name, std::uint32_t index, std::uint32_t& word);
  template <Mode mode>
  void add_slots();
  /// A constant slot lets the compiler fold it into that register's handlers.
  template <Slot slot>
  void add_slot();

  std::uint32_t draw();
  void start(Slot slot, std::uint64_t argument, const sdk::Access& access,
             bool lacks_low_word = false);
  void operate(Slot slot, std::uint64_t argument, const sdk::Access& access);
  std::uint32_t result(Slot slot) const;
  std::uint32_t read_result(Slot slot, sdk::Access& access);
  std::uint32_t deliver(Slot slot, sdk::Access& access);
  // These are kept out of the handlers, which then call nothing in the usual case.
  [[gnu::cold, gnu::noinline]] void judge_seed() noexcept;
  [[gnu::cold, gnu::noinline]] void warn_and_operate(std::uint32_t offset, std::uint64_t argument,
                                                     const sdk::Access& access,
                                                     bool lacks_low_word) noexcept;
  [[gnu::cold, gnu::noinline]] std::uint32_t warn_and_deliver(std::uint32_t offset,
                                                              sdk::Access& access) noexcept;

  Design design_;
  std::uint32_t latency_;
  Generator generator_;
  std::uint32_t config_ = 0;
  std::uint32_t low_word_ = 0;
  Operation latch_;
  std::uint64_t ready_at_ = 0;
  /// The site that started the latched operation, until that has been counted as saturated.
  sdk::Site* starter_ = nullptr;

  // These serve the warnings alone.
  bool ever_started_ = false;
  bool result_unread_ = false;
  bool low_word_waiting_ = false;
  bool seed_in_doubt_ = false;
};

}  // namespace srsim::rounder
