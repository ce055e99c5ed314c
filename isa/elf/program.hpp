#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace srsim {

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
  std::uint32_t size = 0;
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
  ~Program();

  const std::filesystem::path& path() const;
  /// Of the whole file, in hexadecimal.
  const std::string& sha256() const;
  std::uint32_t entry() const;
  std::span<const Segment> segments() const;
  /// In the order of the source within one address.
  std::span<const Marker> markers() const;

  /// The function, or else the assembly label, whose code holds `address`. Null if none.
  const Symbol* function_at(std::uint32_t address) const;
  /// By linkage name, by demangled name, or by C++ name without its parameters.
  std::vector<const Symbol*> find_symbols(std::string_view name) const;
  /// The one function that the user means, with the compiler's clones of it (f.constprop.0).
  /// Throws Error, with the nearest names or the overloads, if there is none or several.
  std::vector<const Symbol*> require_function(std::string_view name) const;
  /// True where the ELF marks `address` as data among code, such as a literal pool.
  bool is_data(std::uint32_t address) const;
  std::optional<SourceLine> line_at(std::uint32_t address) const;

 private:
  Program();
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace srsim
