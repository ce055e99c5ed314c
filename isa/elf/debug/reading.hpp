#pragma once

#include <elfutils/libdw.h>

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "srsim/isa/elf/debug/function_body.hpp"

// What the readers of DWARF share.
namespace srsim::elf {

/// Visits every entry, a parent before its children, but for the functions that the linker has
/// discarded and all that is in them. A unit's depth is 0.
void for_each_entry(Dwarf* dwarf, const std::function<void(Dwarf_Die&, std::size_t depth)>& visit);

std::vector<FunctionBody::Range> ranges_of(Dwarf_Die& entry);

/// The place that a pair of attributes give, such as DW_AT_decl_file and DW_AT_decl_line.
std::optional<SourceLine> place_of(Dwarf_Die& entry, unsigned file_attribute,
                                   unsigned line_attribute);

/// The entry at the end of a chain of this attribute.
Dwarf_Die follow_links(Dwarf_Die entry, unsigned attribute);

/// Nothing if neither the entry nor its origin has an attribute of this name.
std::optional<Dwarf_Word> number_in(Dwarf_Die& entry, unsigned name);

/// Its linkage name, or else its plain one, or "".
std::string function_name(Dwarf_Die& entry);

/// From the root if the compiler's working directory is known, or "".
std::string full_file_name(Dwarf_Files* files, std::size_t index);

}  // namespace srsim::elf
