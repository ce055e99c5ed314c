#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>

#include "srsim/isa/blocks/site.hpp"
#include "srsim/isa/decode/decoder.hpp"

namespace srsim {

/// The memory at `address` if its instructions may be fetched, or null.
const MappedMemory* executable_memory(const Bus& bus, std::uint32_t address);

/// Fetches and decodes the guest's instructions, and keeps a Site for each.
class CodeReader {
 public:
  CodeReader(const Bus& bus, Decoder& decoder) : bus_(bus), decoder_(decoder) {}

  bool can_fetch(std::uint32_t address) const { return encoding_at(address).has_value(); }
  /// An instruction that has changed starts with a new Site.
  std::optional<Instruction> fetch(std::uint32_t address, std::uint8_t it_state);
  /// It never moves.
  Site& site(std::uint32_t address) { return sites_[address]; }
  /// No Site may be in use.
  void clear() { sites_.clear(); }

 private:
  std::optional<std::uint32_t> encoding_at(std::uint32_t address) const;

  const Bus& bus_;
  Decoder& decoder_;
  std::unordered_map<std::uint32_t, Site> sites_;
};

}  // namespace srsim
