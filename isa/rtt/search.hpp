#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "srsim/isa/elf/program.hpp"
#include "srsim/isa/rtt/control_block.hpp"

namespace srsim::rtt {

/// True if the image holds the start of the identifier, forwards or backwards. Libraries keep it
/// split or reversed, so that a probe does not take the constant for the control block.
bool may_use_rtt(const Program& program);

/// Looks through RAM for the control block of a program that has no symbol for it.
class Search {
 public:
  Search(const Program& program, const Bus& bus);

  std::optional<ControlBlock> find() const;
  /// How many instructions may pass before the next look: few early in the run, when programs set
  /// RTT up, and later so many that looking takes a small share of the time.
  std::uint64_t pause_after(std::uint64_t instructions) const;

 private:
  struct Area {
    std::uint32_t address;
    std::string_view bytes;
  };

  void add_area(std::uint32_t address, std::uint32_t size);
  /// True in constants, and in the first values that start-up code copies to the variables.
  bool is_in_image(std::uint32_t address) const;

  const Program& program_;
  const Bus& bus_;
  std::vector<Area> areas_;
  std::uint64_t bytes_ = 0;
};

}  // namespace srsim::rtt
