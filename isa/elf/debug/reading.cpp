#include "srsim/isa/elf/debug/reading.hpp"

#include <dwarf.h>

#include <filesystem>
#include <vector>

namespace srsim::elf {

void for_each_entry(Dwarf* dwarf, const std::function<void(Dwarf_Die&)>& visit) {
  Dwarf_CU* unit = nullptr;
  Dwarf_Die root{};
  while (dwarf_get_units(dwarf, unit, &unit, nullptr, nullptr, &root, nullptr) == 0) {
    Dwarf_Off reached = 0;  // damaged links must not lead back
    for (std::vector<Dwarf_Die> pending{root}; !pending.empty();) {
      Dwarf_Die entry = pending.back();
      pending.pop_back();
      if (entry.addr == nullptr || dwarf_dieoffset(&entry) <= reached) {
        continue;
      }
      reached = dwarf_dieoffset(&entry);
      if (Dwarf_Die next{}; dwarf_siblingof(&entry, &next) == 0) {
        pending.push_back(next);
      }
      if (Dwarf_Addr start = 0; dwarf_tag(&entry) == DW_TAG_subprogram &&
                                dwarf_lowpc(&entry, &start) == 0 && start == 0) {
        continue;
      }
      visit(entry);
      if (Dwarf_Die child{}; dwarf_child(&entry, &child) == 0) {
        pending.push_back(child);
      }
    }
  }
}

std::string function_name(Dwarf_Die& entry) {
  Dwarf_Attribute attribute{};
  const char* name = dwarf_formstring(dwarf_attr_integrate(&entry, DW_AT_linkage_name, &attribute));
  name = name != nullptr ? name : dwarf_diename(&entry);
  return name != nullptr ? name : "";
}

std::string full_file_name(Dwarf_Files* files, std::size_t index) {
  const char* name = dwarf_filesrc(files, index, nullptr, nullptr);
  const char* const* folders = nullptr;
  std::size_t count = 0;
  if (name == nullptr) {
    return "";
  }
  // The first folder is the compiler's working directory.
  if (dwarf_getsrcdirs(files, &folders, &count) != 0 || count == 0 || folders[0] == nullptr ||
      folders[0][0] != '/') {
    return std::filesystem::path(name).lexically_normal();
  }
  return (std::filesystem::path(folders[0]) / name).lexically_normal();
}

}  // namespace srsim::elf
