#pragma once

#include <elfutils/libdw.h>

#include <functional>
#include <string>

// What the readers of DWARF share.
namespace srsim::elf {

/// Visits every entry, a parent before its children, but for the functions that the linker has
/// discarded and all that is in them.
void for_each_entry(Dwarf* dwarf, const std::function<void(Dwarf_Die&)>& visit);

/// Its linkage name, or else its plain one, or "".
std::string function_name(Dwarf_Die& entry);

/// From the root if the compiler's working directory is known, or "".
std::string full_file_name(Dwarf_Files* files, std::size_t index);

}  // namespace srsim::elf
