#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "srsim/isa/elf/file/elf_file.hpp"
#include "srsim/isa/elf/program.hpp"

namespace srsim::elf {

/// An ELF's symbols, and which of them owns each address of code.
class SymbolTable {
 public:
  explicit SymbolTable(const File& file);

  std::span<const Symbol> symbols() const { return symbols_; }
  const Symbol* function_at(std::uint32_t address) const;
  bool is_data(std::uint32_t address) const;

 private:
  /// A symbol's claim to a stretch of code.
  struct Claim;
  /// Each of these holds from `start` up to the next one's.
  struct Owner {
    std::uint32_t start;
    const Symbol* symbol;
  };
  struct Content {
    std::uint32_t start;
    bool is_data;
  };

  std::vector<Claim> read(const File& file, const Section& table);
  void size_unsized_symbols(std::vector<Claim>& claims);
  void settle(const std::vector<Claim>& claims);

  std::vector<Symbol> symbols_;
  std::vector<Owner> owners_;
  std::vector<Content> contents_;
};

}  // namespace srsim::elf
