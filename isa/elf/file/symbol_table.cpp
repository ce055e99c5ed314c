#include "srsim/isa/elf/file/symbol_table.hpp"

#include <elf.h>
#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "srsim/isa/elf/file/symbol_names.hpp"

namespace srsim::elf {
namespace {

constexpr std::uint32_t end_of(std::uint32_t start, std::uint32_t size) {
  return start + std::min(size, ~start);
}

/// The last entry that starts at or before `address`, or null.
template <typename Entry>
const Entry* entry_at(const std::vector<Entry>& entries, std::uint32_t address) {
  const auto after = std::ranges::upper_bound(entries, address, {}, &Entry::start);
  return after == entries.begin() ? nullptr : &*(after - 1);
}

}  // namespace

struct SymbolTable::Claim {
  enum Kind { kLocalLabel, kGlobalLabel, kUnsizedFunction, kFunction };

  std::size_t symbol;
  std::uint32_t start;
  std::uint32_t end;  // at first the section's, unless the ELF gives a size
  Kind kind;
  /// Of several names for one function, the highest is the one that a reader expects.
  int preference;
};

SymbolTable::SymbolTable(const File& file) {
  const auto table = std::ranges::find(file.sections(), Elf32_Word{SHT_SYMTAB}, &Section::type);
  if (table == file.sections().end() || table->link >= file.sections().size()) {
    return;
  }
  std::vector<Claim> claims = read(file, *table);
  std::ranges::sort(claims, {}, [](const Claim& claim) {
    return std::tuple(claim.start, claim.kind, claim.preference, ~claim.symbol);
  });
  size_unsized_symbols(claims);
  settle(claims);
  std::ranges::stable_sort(contents_, {}, &Content::start);
}

std::vector<SymbolTable::Claim> SymbolTable::read(const File& file, const Section& table) {
  for (const Section& section : file.sections()) {
    if ((section.flags & SHF_ALLOC) != 0 && section.size != 0) {
      contents_.push_back({end_of(section.address, section.size), false});
    }
  }
  const auto records = file.contents(table);
  const auto names = file.contents(file.sections()[table.link]);
  std::vector<Claim> claims;
  std::size_t name_bytes = 0;
  for (std::size_t at = 0; at + sizeof(Elf32_Sym) <= records.size(); at += sizeof(Elf32_Sym)) {
    const auto record = record_at<Elf32_Sym>(records, at);
    const std::string_view name = text_at(names, record.st_name);
    const unsigned type = ELF32_ST_TYPE(record.st_info);
    const unsigned binding = ELF32_ST_BIND(record.st_info);
    if (name.empty() || record.st_shndx == SHN_UNDEF || type > STT_FUNC) {
      continue;
    }
    const Section section =
        record.st_shndx < file.sections().size() ? file.sections()[record.st_shndx] : Section{};
    if (name[0] == '$' && (name.size() == 2 || (name.size() > 2 && name[2] == '.'))) {
      if ((section.flags & SHF_ALLOC) != 0) {
        contents_.push_back({record.st_value, name[1] == 'd'});
      }
      continue;
    }
    const bool is_code =
        type == STT_FUNC || (type == STT_NOTYPE && (section.flags & SHF_EXECINSTR) != 0);
    const std::uint32_t address = is_code ? record.st_value & ~1U : record.st_value;
    symbols_.push_back({demangle(name), std::string(name), address, record.st_size, is_code});
    name_bytes += sizeof(Symbol) + name.size() + symbols_.back().name.size();
    if (name_bytes > kMaxElfBytes) {
      file.reject(fmt::format("the symbols are past the limit of {} MiB", kMaxElfBytes >> 20));
    }
    if (!is_code) {
      continue;
    }
    Claim claim{
        symbols_.size() - 1, address, end_of(address, record.st_size), Claim::kFunction,
        (binding != STB_WEAK ? 4 : 0) + (name[0] != '_' ? 2 : 0) + (binding == STB_GLOBAL ? 1 : 0)};
    if (record.st_size == 0) {
      claim.end = address < section.address ? address : end_of(section.address, section.size);
      claim.kind = type == STT_FUNC       ? Claim::kUnsizedFunction
                   : binding == STB_LOCAL ? Claim::kLocalLabel
                                          : Claim::kGlobalLabel;
    }
    claims.push_back(claim);
  }
  return claims;
}

/// Assembly seldom gives sizes. A local label ends at any symbol, and ends only other local labels.
void SymbolTable::size_unsized_symbols(std::vector<Claim>& claims) {
  std::uint32_t next_symbol = ~0U;
  std::uint32_t next_entry_point = ~0U;
  for (std::size_t i = claims.size(); i-- > 0;) {
    Claim& claim = claims[i];
    if (claim.kind != Claim::kFunction) {
      const std::uint32_t next = claim.kind == Claim::kLocalLabel ? next_symbol : next_entry_point;
      claim.end = std::max(claim.start, std::min(claim.end, next));
      symbols_[claim.symbol].size = claim.end - claim.start;
    }
    if (i == 0 || claims[i - 1].start != claim.start) {
      next_symbol = claim.start;
      for (std::size_t k = i; k < claims.size() && claims[k].start == claim.start; ++k) {
        if (claims[k].kind != Claim::kLocalLabel) {
          next_entry_point = claim.start;
        }
      }
    }
  }
}

/// Turns claims that nest into stretches that do not. The innermost function wins, and a label
/// owns only what no function does.
void SymbolTable::settle(const std::vector<Claim>& claims) {
  std::vector<const Claim*> open;
  const auto close_up_to = [&](std::uint32_t address) {
    while (!open.empty() && open.back()->end <= address) {
      const std::uint32_t end = open.back()->end;
      while (!open.empty() && open.back()->end <= end) {
        open.pop_back();
      }
      owners_.push_back({end, open.empty() ? nullptr : &symbols_[open.back()->symbol]});
    }
  };
  for (std::size_t i = 0; i < claims.size(); ++i) {
    const Claim& claim = claims[i];
    close_up_to(claim.start);
    const bool has_better_name = i + 1 < claims.size() && claims[i + 1].start == claim.start;
    const bool is_inner_label =
        claim.kind <= Claim::kGlobalLabel && !open.empty() && open.back()->kind > claim.kind;
    if (claim.end > claim.start && !has_better_name && !is_inner_label) {
      open.push_back(&claim);
      owners_.push_back({claim.start, &symbols_[claim.symbol]});
    }
  }
  close_up_to(~0U);
}

const Symbol* SymbolTable::function_at(std::uint32_t address) const {
  const Owner* owner = entry_at(owners_, address);
  return owner != nullptr ? owner->symbol : nullptr;
}

bool SymbolTable::is_data(std::uint32_t address) const {
  const Content* content = entry_at(contents_, address);
  return content != nullptr && content->is_data;
}

}  // namespace srsim::elf
