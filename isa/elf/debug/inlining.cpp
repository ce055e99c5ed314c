#include "srsim/isa/elf/debug/inlining.hpp"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <algorithm>
#include <filesystem>
#include <optional>

#include "srsim/isa/elf/debug/reading.hpp"
#include "srsim/isa/elf/file/symbol_names.hpp"

namespace srsim::elf {
namespace {

std::string last_part_of(const char* path) {
  return path != nullptr ? std::filesystem::path(path).filename().string() : "";
}

bool ranges_hold(const std::vector<FunctionBody::Range>& ranges, std::uint32_t address) {
  return std::ranges::any_of(ranges, [&](const FunctionBody::Range& range) {
    return address >= range.start && address < range.end;
  });
}

/// To the copy's next instruction. Code that lies before the address is further than any after it.
std::uint32_t distance_to(const InlinedCopy& copy, std::uint32_t address) {
  std::uint32_t least = ~0U;
  for (const FunctionBody::Range& range : copy.ranges) {
    least = std::min(least, range.start - address);
  }
  return copy.holds(address) ? 0 : least;
}

}  // namespace

bool InlinedCopy::holds(std::uint32_t address) const { return ranges_hold(ranges, address); }

class Inlining::Reader {
 public:
  Reader(Dwarf* dwarf, Inlining& result) : result_(result) {
    for_each_entry(dwarf, [this](Dwarf_Die& entry, std::size_t depth) { visit(entry, depth); });
    find_entries();
    name_functions();
  }

 private:
  /// What an entry passes on to its children.
  struct Scope {
    std::string qualifier;
    InlinedCopy* copy = nullptr;
    /// An index of `hosts_`.
    std::optional<std::size_t> host;
  };
  /// A function that can be called.
  struct Host {
    Dwarf_Die origin;
    std::vector<FunctionBody::Range> ranges;
  };
  /// A copy whose entry the compiler has marked.
  struct Marked {
    InlinedCopy* copy;
    std::size_t host;
    std::uint32_t entry;
  };

  void visit(Dwarf_Die& entry, std::size_t depth) {
    if (depth == 0) {
      find_entries();
      unit_ = entry;
    }
    scopes_.resize(depth + 1);
    scopes_.push_back(scopes_.back());
    Scope& scope = scopes_.back();
    const int tag = dwarf_tag(&entry);
    const char* name = dwarf_hasattr(&entry, DW_AT_name) != 0 ? dwarf_diename(&entry) : nullptr;
    if (tag == DW_TAG_inlined_subroutine) {
      add_copy(entry, scope);
    } else if (tag == DW_TAG_subprogram) {
      if (name != nullptr && !scope.qualifier.empty()) {
        qualified_names_[entry.addr] = scope.qualifier + name;
      }
      scope = {};
      if (auto ranges = ranges_of(entry); !ranges.empty()) {
        scope.host = hosts_.size();
        hosts_.push_back({follow_links(entry, DW_AT_abstract_origin), std::move(ranges)});
      }
    } else if (name != nullptr && scope.qualifier.size() < kMaxNameLength &&
               (tag == DW_TAG_namespace || tag == DW_TAG_class_type ||
                tag == DW_TAG_structure_type || tag == DW_TAG_union_type)) {
      scope.qualifier.append(name).append("::");
    }
  }

  void add_copy(Dwarf_Die& entry, Scope& scope) {
    std::vector<FunctionBody::Range> ranges = ranges_of(entry);
    if (ranges.empty() || !scope.host) {
      return;
    }
    InlinedCopy& copy = result_.copies_.emplace_back(InlinedCopy{
        .parent = scope.copy,
        .declared = place_of(entry, DW_AT_decl_file, DW_AT_decl_line).value_or(SourceLine{}),
        .called_at = place_of(entry, DW_AT_call_file, DW_AT_call_line).value_or(SourceLine{}),
        .ranges = std::move(ranges)});
    scope.copy = &copy;
    origins_.push_back(follow_links(entry, DW_AT_abstract_origin));
    auto& innermost = result_.innermost_;
    for (const FunctionBody::Range& range : copy.ranges) {
      const InlinedCopy* after = result_.innermost_at(range.end);
      innermost.erase(innermost.lower_bound(range.start), innermost.lower_bound(range.end));
      innermost[range.end] = after;
      innermost[range.start] = &copy;
    }
    Dwarf_Attribute attribute{};
    if (Dwarf_Addr start = 0;
        dwarf_formaddr(dwarf_attr(&entry, DW_AT_entry_pc, &attribute), &start) == 0) {
      copy.entries = {static_cast<std::uint32_t>(start) & ~1U};
      if (const Dwarf_Word column = number_in(entry, DW_AT_decl_column).value_or(0); column != 0) {
        marked_[{copy.declared.line, column}].push_back({&copy, *scope.host, copy.entries[0]});
      }
    }
  }

  /// Where GCC duplicates a copy, the entry still has one address. But each duplicate begins with a
  /// statement in the unit's table of lines, at the line and column of the function's name.
  void find_entries() {
    Dwarf_Lines* rows = nullptr;
    std::size_t count = 0;
    if (!marked_.empty() && dwarf_getsrclines(&unit_, &rows, &count) == 0) {
      for (std::size_t i = 0; i < count; ++i) {
        add_entry(dwarf_onesrcline(rows, i));
      }
    }
    marked_.clear();
  }

  void add_entry(Dwarf_Line* row) {
    bool is_statement = false;
    bool ends_sequence = true;
    int line = 0;
    int column = 0;
    Dwarf_Addr wide_address = 0;
    dwarf_linebeginstatement(row, &is_statement);
    dwarf_lineendsequence(row, &ends_sequence);
    dwarf_lineno(row, &line);
    dwarf_linecol(row, &column);
    dwarf_lineaddr(row, &wide_address);
    const auto found = marked_.find({static_cast<unsigned>(line), static_cast<unsigned>(column)});
    if (!is_statement || ends_sequence || found == marked_.end()) {
      return;
    }
    const auto address = static_cast<std::uint32_t>(wide_address);
    const std::string file = last_part_of(dwarf_linesrc(row, nullptr, nullptr));
    InlinedCopy* nearest = nullptr;
    for (Marked& marked : found->second) {
      if (!ranges_hold(hosts_[marked.host].ranges, address) ||
          last_part_of(marked.copy->declared.file.c_str()) != file) {
        continue;
      }
      if (marked.entry == address) {
        marked.entry = 0;  // this is the row of the entry that it has already
        return;
      }
      if (nearest == nullptr ||
          distance_to(*marked.copy, address) < distance_to(*nearest, address)) {
        nearest = marked.copy;
      }
    }
    if (nearest != nullptr) {
      nearest->entries.push_back(address);
    }
  }

  /// GCC gives a static C++ function no linkage name, and so its namespaces are put before it.
  std::string name_of(Dwarf_Die& origin) const {
    const auto qualified = qualified_names_.find(follow_links(origin, DW_AT_specification).addr);
    const bool has_linkage_name = dwarf_hasattr_integrate(&origin, DW_AT_linkage_name) != 0;
    return (has_linkage_name || qualified == qualified_names_.end() ? function_name(origin)
                                                                    : qualified->second)
        .substr(0, kMaxNameLength);
  }

  /// Each file that includes a header has an entry of its own for a function in it.
  std::string identity_of(Dwarf_Die& origin) const {
    const SourceLine place =
        place_of(origin, DW_AT_decl_file, DW_AT_decl_line).value_or(SourceLine{});
    return name_of(origin) + " " + last_part_of(place.file.c_str()) + ":" +
           std::to_string(place.line);
  }

  void name_functions() {
    std::map<const void*, std::size_t> by_origin;
    std::map<std::string, std::size_t> by_identity;
    for (Dwarf_Die& origin : origins_) {
      if (by_origin.contains(origin.addr)) {
        continue;
      }
      const auto [known, is_new] = by_identity.try_emplace(identity_of(origin), by_identity.size());
      by_origin[origin.addr] = known->second;
      if (is_new) {
        const std::string name = name_of(origin);
        result_.functions_.push_back(
            {demangle(name), name, static_cast<std::uint32_t>(known->second), 0, true});
        result_.identities_.push_back(known->first);
      }
    }
    for (std::size_t i = 0; i < origins_.size(); ++i) {
      result_.copies_[i].function = &result_.functions_[by_origin[origins_[i].addr]];
    }
    for (Host& host : hosts_) {
      result_.callable_identities_[host.ranges.front().start] = identity_of(host.origin);
    }
  }

  Inlining& result_;
  std::vector<Scope> scopes_;
  std::vector<Host> hosts_;
  std::vector<Dwarf_Die> origins_;                      // of each copy
  std::map<const void*, std::string> qualified_names_;  // by entry
  Dwarf_Die unit_{};
  /// Those of the unit, by the line and column of the function's name.
  std::map<std::pair<unsigned, Dwarf_Word>, std::vector<Marked>> marked_;
};

Inlining::Inlining(Dwarf* dwarf) { const Reader reader(dwarf, *this); }

const InlinedCopy* Inlining::innermost_at(std::uint32_t address) const {
  return std::prev(innermost_.upper_bound(address))->second;
}

std::string Inlining::identity_at(std::uint32_t address) const {
  const auto found = callable_identities_.find(address);
  return found != callable_identities_.end() ? found->second : "";
}

}  // namespace srsim::elf
