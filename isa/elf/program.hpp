#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace srsim {

namespace elf {
class DebugInfo;
}

/// An ELF file past one of these is refused, except that a symbol's longer name is cut.
inline constexpr std::size_t kMaxElfBytes = std::size_t{256} << 20;
inline constexpr std::size_t kMaxSegments = 1024;
inline constexpr std::size_t kMaxMarkers = 65536;
inline constexpr std::size_t kMaxNameLength = 4096;

struct Segment {
  std::uint32_t load_address = 0;
  std::uint32_t run_address = 0;
  std::uint32_t memory_size = 0;
  bool writable = false;
  bool executable = false;
  std::vector<std::uint8_t> bytes;
};

struct Symbol {
  std::string name;  // demangled
  std::string linkage_name;
  std::uint32_t address = 0;  // without the Thumb bit
  std::uint32_t size = 0;     // for code with none in the ELF, up to the next symbol
  bool is_code = false;
};

struct SourceLine {
  std::string file;
  unsigned line = 0;
};

/// One use of a marker macro. It stands before the instruction at `address`.
struct Marker {
  std::string name;
  std::uint32_t address = 0;
  bool begins = true;
};

/// An ELF file as plain values. Several machines on several threads may share one.
class Program {
 public:
  /// Throws Error that names the file and says what is wrong with it.
  static std::shared_ptr<const Program> load(const std::filesystem::path& path);
  /// The same for a file that is already in memory.
  static std::shared_ptr<const Program> parse(std::vector<std::uint8_t> bytes,
                                              const std::filesystem::path& name);
  ~Program();

  const std::filesystem::path& path() const;
  /// Of the whole file, in hexadecimal.
  const std::string& sha256() const;
  std::uint32_t entry() const;
  /// By load address.
  std::span<const Segment> segments() const;
  /// By address, and in the order of the source within one address.
  std::span<const Marker> markers() const;

  std::span<const Symbol> symbols() const;
  /// The function, or else the assembly label, whose code holds `address`. Null if none.
  const Symbol* function_at(std::uint32_t address) const;
  /// By linkage name, by demangled name, or by C++ name without its parameters.
  std::vector<const Symbol*> find_symbols(std::string_view name) const;
  /// The one function that the user means, with the compiler's clones of it (f.constprop.0).
  /// Throws Error, with the nearest names or the overloads, if there is none or several.
  std::vector<const Symbol*> require_function(std::string_view name) const;
  /// The same, but empty where that throws.
  std::vector<const Symbol*> find_function(std::string_view name) const;
  /// One for each of these functions that DWARF shows to be inlined in another as well, where a
  /// count of its calls misses it.
  std::vector<std::string> inlining_warnings(std::span<const std::string> names) const;
  /// True where the ELF marks `address` as data among code, such as a literal pool.
  bool is_data(std::uint32_t address) const;
  /// True where the program has instructions, as far as the ELF tells.
  bool holds_code(std::uint32_t address) const;
  std::optional<SourceLine> line_at(std::uint32_t address) const;
  const elf::DebugInfo& debug_info() const;

 private:
  Program();
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace srsim
