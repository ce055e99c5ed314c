#include "srsim/isa/elf/debug/inlining.hpp"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <optional>

#include "srsim/isa/elf/debug/reading.hpp"
#include "srsim/isa/elf/file/symbol_names.hpp"

namespace srsim::elf {
namespace {

/// Nothing for an entry that is no copy of a function, or whose code the linker discarded.
std::optional<Inlining::Copy> read_copy(Dwarf_Die& entry) {
  Dwarf_Attribute attribute{};
  Dwarf_Die origin{};
  Dwarf_Addr base = 0;
  Dwarf_Addr start = 0;
  Dwarf_Addr end = 0;
  if (dwarf_formref_die(dwarf_attr(&entry, DW_AT_abstract_origin, &attribute), &origin) ==
          nullptr ||
      dwarf_ranges(&entry, 0, &base, &start, &end) <= 0 || start <= 1) {
    return std::nullopt;
  }
  return Inlining::Copy{dwarf_dieoffset(&origin), function_name(origin),
                        static_cast<std::uint32_t>(start) & ~1U};
}

}  // namespace

Inlining::Inlining(Dwarf* dwarf) {
  for_each_entry(dwarf, [this](Dwarf_Die& entry) {
    const int tag = dwarf_tag(&entry);
    if (tag == DW_TAG_subprogram) {
      if (const auto copy = read_copy(entry)) {
        origins_[copy->address] = copy->origin;
      }
    } else if (tag == DW_TAG_inlined_subroutine) {
      if (const auto copy = read_copy(entry)) {
        copies_.push_back(*copy);
      }
    }
  });
}

std::vector<std::uint32_t> Inlining::copies_of(const Symbol& function) const {
  // Another file's copies have an origin of their own, and a static C++ function no linkage name.
  const std::string_view name = without_suffix(function.linkage_name);
  const auto own = origins_.find(function.address);
  std::vector<std::uint32_t> addresses;
  for (const Copy& copy : copies_) {
    if (copy.linkage_name == name || (own != origins_.end() && copy.origin == own->second)) {
      addresses.push_back(copy.address);
    }
  }
  return addresses;
}

}  // namespace srsim::elf
