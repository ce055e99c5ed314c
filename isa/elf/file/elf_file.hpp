#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/isa/elf/program.hpp"

struct Elf;

namespace srsim::elf {

struct Section {
  std::string_view name;
  std::uint32_t type = 0;
  std::uint32_t flags = 0;
  std::uint32_t address = 0;
  std::uint32_t offset = 0;
  std::uint32_t size = 0;
  std::uint32_t link = 0;
};

/// An Arm executable whose headers, sections and segments all lie within the file.
class File {
 public:
  /// Throws Error at `place`.
  File(std::vector<std::uint8_t> bytes, std::string place);

  Elf* handle() const { return handle_.get(); }
  std::span<const std::uint8_t> bytes() const { return bytes_; }
  std::uint32_t entry() const;
  /// By their index in the file.
  std::span<const Section> sections() const { return sections_; }
  std::span<const std::uint8_t> contents(const Section& section) const;
  /// By load address, without the ELF's own headers, which a linker may put in the first.
  std::vector<Segment> read_segments() const;
  /// As Image::vector_section.
  std::optional<std::uint32_t> vector_section(std::span<const Segment> segments) const;

  [[noreturn]] void reject(const std::string& cause) const;

 private:
  struct Closer {
    void operator()(Elf* handle) const;
  };

  void require_in_file(std::uint64_t offset, std::uint64_t size, std::string_view what) const;
  void read_sections();
  std::uint32_t header_bytes_in(std::uint32_t offset, std::uint32_t size) const;

  std::vector<std::uint8_t> bytes_;
  std::string place_;
  std::unique_ptr<Elf, Closer> handle_;
  std::vector<Section> sections_;
};

/// The NUL-terminated text at `offset`, cut at kMaxNameLength; "" if it lies outside.
std::string_view text_at(std::span<const std::uint8_t> table, std::size_t offset);

/// A record that the file need not have aligned. It must lie within `bytes`.
template <typename Record>
Record record_at(std::span<const std::uint8_t> bytes, std::size_t offset) {
  static_assert(std::endian::native == std::endian::little);
  Record record;
  std::memcpy(&record, bytes.data() + offset, sizeof record);
  return record;
}

}  // namespace srsim::elf
