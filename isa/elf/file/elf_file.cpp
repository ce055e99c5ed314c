#include "srsim/isa/elf/file/elf_file.hpp"

#include <fmt/core.h>
#include <libelf.h>

#include <algorithm>
#include <array>

#include "srsim/base/error.hpp"
#include "srsim/isa/elf/file/build_target.hpp"
#include "srsim/isa/elf/file/identify.hpp"

namespace srsim::elf {

std::string_view text_at(std::span<const std::uint8_t> table, std::size_t offset) {
  if (offset >= table.size()) {
    return {};
  }
  const std::string_view rest(reinterpret_cast<const char*>(&table[offset]),
                              std::min(table.size() - offset, kMaxNameLength));
  return rest.substr(0, rest.find('\0'));
}

void File::Closer::operator()(Elf* handle) const { elf_end(handle); }

File::File(std::vector<std::uint8_t> bytes, std::string place)
    : bytes_(std::move(bytes)), place_(std::move(place)) {
  if (const std::string objection = objection_to_header(bytes_); !objection.empty()) {
    reject(objection);
  }
  // libelf takes a file that has lost its tail for one with no sections, so check that first.
  const auto header = record_at<Elf32_Ehdr>(bytes_, 0);
  if ((header.e_phnum != 0 && header.e_phentsize != sizeof(Elf32_Phdr)) ||
      (header.e_shnum != 0 && header.e_shentsize != sizeof(Elf32_Shdr))) {
    reject("the ELF file is corrupt: its headers have the wrong size");
  }
  require_in_file(header.e_phoff, header.e_phnum * sizeof(Elf32_Phdr), "the program headers");
  require_in_file(header.e_shoff, header.e_shnum * sizeof(Elf32_Shdr), "the section headers");

  [[maybe_unused]] static const unsigned version = elf_version(EV_CURRENT);
  handle_.reset(elf_memory(reinterpret_cast<char*>(bytes_.data()), bytes_.size()));
  if (!handle_ || elf_kind(handle()) != ELF_K_ELF) {
    reject("the ELF file is corrupt: its header is not valid");
  }
  read_sections();
  if (const std::string objection = objection_to_target(*this); !objection.empty()) {
    reject(objection);
  }
}

void File::reject(const std::string& cause) const { throw Error(place_, cause); }

std::uint32_t File::entry() const { return record_at<Elf32_Ehdr>(bytes_, 0).e_entry; }

void File::require_in_file(std::uint64_t offset, std::uint64_t size, std::string_view what) const {
  if (size != 0 && offset + size > bytes_.size()) {
    reject(fmt::format("the ELF file is truncated or corrupt: it has {} bytes, but needs {} for {}",
                       bytes_.size(), offset + size, what));
  }
}

std::span<const std::uint8_t> File::contents(const Section& section) const {
  if (section.type == SHT_NOBITS || section.type == SHT_NULL || section.size == 0) {
    return {};
  }
  return bytes().subspan(section.offset, section.size);
}

void File::read_sections() {
  const auto file_header = record_at<Elf32_Ehdr>(bytes_, 0);
  const auto header_of = [&](std::size_t index) {
    return record_at<Elf32_Shdr>(bytes_, file_header.e_shoff + index * sizeof(Elf32_Shdr));
  };
  for (std::size_t index = 0; index < file_header.e_shnum; ++index) {
    const Elf32_Shdr header = header_of(index);
    if (header.sh_type != SHT_NOBITS && header.sh_type != SHT_NULL) {
      require_in_file(header.sh_offset, header.sh_size, "a section");
    }
    sections_.push_back({"", header.sh_type, header.sh_flags, header.sh_addr, header.sh_offset,
                         header.sh_size, header.sh_link});
  }
  if (file_header.e_shstrndx < sections_.size()) {
    const auto names = contents(sections_[file_header.e_shstrndx]);
    for (std::size_t index = 0; index < sections_.size(); ++index) {
      sections_[index].name = text_at(names, header_of(index).sh_name);
    }
  }
}

/// How much of a segment is the ELF's headers and the padding after them.
std::uint32_t File::header_bytes_in(std::uint32_t offset, std::uint32_t size) const {
  if (offset != 0) {
    return 0;
  }
  std::uint32_t first = size;
  for (const Section& section : sections_) {
    if ((section.flags & SHF_ALLOC) != 0 && !contents(section).empty()) {
      first = std::min(first, section.offset);
    }
  }
  if (sections_.empty()) {
    const auto header = record_at<Elf32_Ehdr>(bytes_, 0);
    first = header.e_phoff + header.e_phnum * std::uint32_t{sizeof(Elf32_Phdr)};
    while (first < size && bytes_[first] == 0) {
      ++first;
    }
    first = first < size ? first & ~3U : size;
  }
  return first;
}

std::optional<std::uint32_t> File::vector_section(std::span<const Segment> segments) const {
  // Of ST, CMSIS, Rust, IAR, NXP and Keil.
  constexpr std::array<std::string_view, 6> kNames = {".isr_vector", ".vectors",    ".vector_table",
                                                      ".intvec",     ".interrupts", "RESET"};
  for (const Section& section : sections_) {
    if ((section.flags & SHF_ALLOC) == 0 || contents(section).size() < 8 ||
        std::ranges::count(kNames, section.name) == 0) {
      continue;
    }
    for (const Segment& segment : segments) {
      if (section.address - segment.run_address < segment.bytes.size()) {
        return segment.load_address + (section.address - segment.run_address);
      }
    }
  }
  return std::nullopt;
}

std::vector<Segment> File::read_segments() const {
  const auto file_header = record_at<Elf32_Ehdr>(bytes_, 0);
  std::vector<Segment> segments;
  std::uint64_t total = 0;
  for (std::size_t index = 0; index < file_header.e_phnum; ++index) {
    const auto header =
        record_at<Elf32_Phdr>(bytes_, file_header.e_phoff + index * sizeof(Elf32_Phdr));
    if (header.p_type == PT_INTERP) {
      reject("this is a dynamically linked program for an operating system, not firmware");
    }
    if (header.p_type != PT_LOAD) {
      continue;
    }
    require_in_file(header.p_offset, header.p_filesz, "a segment");
    constexpr std::uint64_t kAddressSpace = std::uint64_t{1} << 32;
    if (header.p_filesz > header.p_memsz ||
        std::uint64_t{header.p_paddr} + header.p_filesz > kAddressSpace ||
        std::uint64_t{header.p_vaddr} + header.p_memsz > kAddressSpace) {
      reject(fmt::format("the ELF file is corrupt: the segment at {:#010x} has an impossible size",
                         header.p_vaddr));
    }
    total += header.p_filesz;
    if (total > kMaxElfBytes || segments.size() == kMaxSegments) {
      reject(fmt::format("the ELF file is past the limit of {} segments or {} MiB in them",
                         kMaxSegments, kMaxElfBytes >> 20));
    }
    const std::uint32_t skipped = header_bytes_in(header.p_offset, header.p_filesz);
    if (header.p_memsz == skipped) {
      continue;
    }
    Segment& segment = segments.emplace_back();
    segment.load_address = header.p_paddr + skipped;
    segment.run_address = header.p_vaddr + skipped;
    segment.memory_size = header.p_memsz - skipped;
    segment.writable = (header.p_flags & PF_W) != 0;
    segment.executable = (header.p_flags & PF_X) != 0;
    if (header.p_filesz > skipped) {
      const auto data = bytes().subspan(header.p_offset + skipped, header.p_filesz - skipped);
      segment.bytes.assign(data.begin(), data.end());
    }
  }
  if (std::ranges::all_of(segments, [](const Segment& each) { return each.bytes.empty(); })) {
    reject("the ELF file has nothing to load: no segment holds code or data");
  }
  std::ranges::stable_sort(segments, {}, &Segment::load_address);
  return segments;
}

}  // namespace srsim::elf
