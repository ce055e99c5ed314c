#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "srsim/isa/decode/instruction.hpp"
#include "srsim/memmap/map.hpp"

namespace srsim {

constexpr bool is_wide_encoding(std::uint16_t first_halfword) { return first_halfword >= 0xE800; }

/// Thumb code to facts. No call depends on an earlier one. For one thread.
class Decoder {
 public:
  explicit Decoder(CpuModel model);
  ~Decoder();

  /// Never fails: what the model lacks has Role::kUndefined. `encoding` is as in Instruction.
  Instruction decode(std::uint32_t address, std::uint32_t encoding, std::uint8_t it_state);
  /// The same under Capstone 4 and 5. An encoding that no Cortex-M4F has is shown as `.inst`.
  std::string disassemble(const Instruction& instruction);
  /// In hexadecimal.
  static std::string spell_encoding(const Instruction& instruction);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace srsim
