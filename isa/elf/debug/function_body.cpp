#include "srsim/isa/elf/debug/function_body.hpp"

#include <dwarf.h>

#include <optional>

#include "srsim/isa/elf/debug/reading.hpp"

namespace srsim::elf {
namespace {

std::optional<SourceLine> declaration_of(Dwarf_Die& entry) {
  Dwarf_Attribute attribute{};
  Dwarf_Word index = 0;
  Dwarf_Die unit{};
  Dwarf_Files* files = nullptr;
  int line = 0;
  // After link-time optimisation, the number is one of another unit's files.
  if (dwarf_decl_line(&entry, &line) != 0 || line <= 0 ||
      dwarf_formudata(dwarf_attr_integrate(&entry, DW_AT_decl_file, &attribute), &index) != 0 ||
      dwarf_cu_die(attribute.cu, &unit, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr) ==
          nullptr ||
      dwarf_getsrcfiles(&unit, &files, nullptr) != 0) {
    return std::nullopt;
  }
  SourceLine place{full_file_name(files, index), static_cast<unsigned>(line)};
  return place.file.empty() ? std::nullopt : std::optional(place);
}

std::vector<FunctionBody::Range> ranges_of(Dwarf_Die& entry) {
  std::vector<FunctionBody::Range> ranges;
  Dwarf_Addr base = 0;
  Dwarf_Addr start = 0;
  Dwarf_Addr end = 0;
  for (std::ptrdiff_t next = 0; (next = dwarf_ranges(&entry, next, &base, &start, &end)) > 0;) {
    if (start > 1 && start < end) {  // linkers put discarded code at 0 or 1
      ranges.push_back({static_cast<std::uint32_t>(start) & ~1U, static_cast<std::uint32_t>(end)});
    }
  }
  return ranges;
}

}  // namespace

std::vector<FunctionBody> read_function_bodies(Dwarf* dwarf) {
  std::vector<FunctionBody> bodies;
  for_each_entry(dwarf, [&](Dwarf_Die& entry) {
    const int tag = dwarf_tag(&entry);
    if (tag != DW_TAG_subprogram && tag != DW_TAG_inlined_subroutine) {
      return;
    }
    std::vector<FunctionBody::Range> ranges = ranges_of(entry);
    const std::optional<SourceLine> declared =
        ranges.empty() ? std::nullopt : declaration_of(entry);
    if (std::string name = function_name(entry); declared && !name.empty()) {
      Dwarf_Addr start = 0;
      const std::uint32_t first = dwarf_entrypc(&entry, &start) == 0
                                      ? static_cast<std::uint32_t>(start) & ~1U
                                      : ranges.front().start;
      bodies.push_back({std::move(name), *declared, first, std::move(ranges)});
    }
  });
  return bodies;
}

}  // namespace srsim::elf
