#include "srsim/isa/elf/debug/reading.hpp"

#include <dwarf.h>

#include <filesystem>
#include <vector>

namespace srsim::elf {

void for_each_entry(Dwarf* dwarf, const std::function<void(Dwarf_Die&, std::size_t depth)>& visit) {
  Dwarf_CU* unit = nullptr;
  Dwarf_Die root{};
  while (dwarf_get_units(dwarf, unit, &unit, nullptr, nullptr, &root, nullptr) == 0) {
    Dwarf_Off reached = 0;  // damaged links must not lead back
    for (std::vector<std::pair<Dwarf_Die, std::size_t>> pending{{root, 0}}; !pending.empty();) {
      auto [entry, depth] = pending.back();
      pending.pop_back();
      if (entry.addr == nullptr || dwarf_dieoffset(&entry) <= reached) {
        continue;
      }
      reached = dwarf_dieoffset(&entry);
      if (Dwarf_Die next{}; dwarf_siblingof(&entry, &next) == 0) {
        pending.emplace_back(next, depth);
      }
      if (Dwarf_Addr start = 0; dwarf_tag(&entry) == DW_TAG_subprogram &&
                                dwarf_lowpc(&entry, &start) == 0 && start == 0) {
        continue;
      }
      visit(entry, depth);
      if (Dwarf_Die child{}; dwarf_child(&entry, &child) == 0) {
        pending.emplace_back(child, depth + 1);
      }
    }
  }
}

std::vector<FunctionBody::Range> ranges_of(Dwarf_Die& entry) {
  std::vector<FunctionBody::Range> ranges;
  Dwarf_Addr base = 0;
  Dwarf_Addr start = 0;
  Dwarf_Addr end = 0;
  for (std::ptrdiff_t next = 0; (next = dwarf_ranges(&entry, next, &base, &start, &end)) > 0;) {
    // Linkers put discarded code at 0, at 1, or at the last address.
    if (start > 1 && start < end && end <= UINT32_MAX) {
      ranges.push_back({static_cast<std::uint32_t>(start) & ~1U, static_cast<std::uint32_t>(end)});
    }
  }
  return ranges;
}

Dwarf_Die follow_links(Dwarf_Die entry, unsigned attribute) {
  constexpr int kMostLinks = 16;
  for (int links = 0; links < kMostLinks; ++links) {
    Dwarf_Attribute link{};
    Dwarf_Die next{};
    if (dwarf_formref_die(dwarf_attr(&entry, attribute, &link), &next) == nullptr) {
      break;
    }
    entry = next;
  }
  return entry;
}

std::optional<Dwarf_Word> number_in(Dwarf_Die& entry, unsigned name) {
  Dwarf_Attribute attribute{};
  Dwarf_Word number = 0;
  return dwarf_formudata(dwarf_attr_integrate(&entry, name, &attribute), &number) == 0
             ? std::optional(number)
             : std::nullopt;
}

std::optional<SourceLine> place_of(Dwarf_Die& entry, unsigned file_attribute,
                                   unsigned line_attribute) {
  Dwarf_Attribute attribute{};
  Dwarf_Word index = 0;
  Dwarf_Die unit{};
  Dwarf_Files* files = nullptr;
  const auto line = static_cast<unsigned>(number_in(entry, line_attribute).value_or(0));
  // After link-time optimisation, the number is one of another unit's files.
  if (line == 0 ||
      dwarf_formudata(dwarf_attr_integrate(&entry, file_attribute, &attribute), &index) != 0 ||
      dwarf_cu_die(attribute.cu, &unit, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr) ==
          nullptr ||
      dwarf_getsrcfiles(&unit, &files, nullptr) != 0) {
    return std::nullopt;
  }
  SourceLine place{full_file_name(files, index), line};
  return place.file.empty() ? std::nullopt : std::optional(place);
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
