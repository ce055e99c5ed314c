#include "srsim/isa/elf/file/markers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "srsim/isa/elf/guest_memory.hpp"

namespace srsim::elf {
namespace {

/// A record is an address, one of these, and a NUL-terminated name.
enum MarkerKind : std::uint8_t { kBegin = 1, kEnd = 2 };

std::vector<Marker> read_marker_records(const File& file, std::span<const std::uint8_t> records) {
  constexpr std::size_t kNameAt = 5;
  std::vector<Marker> markers;
  for (std::size_t at = 0; at < records.size();) {
    const std::string_view name = text_at(records, at + kNameAt);
    const std::size_t last = at + kNameAt + name.size();
    if (last >= records.size() || records[last] != 0 || markers.size() == kMaxMarkers) {
      file.reject(
          fmt::format("the marker at byte {} of .srsim_markers is cut short, or past the "
                      "limit of {} markers with names of {} bytes",
                      at, kMaxMarkers, kMaxNameLength));
    }
    const std::uint8_t kind = records[at + 4];
    if (kind != kBegin && kind != kEnd) {
      file.reject(fmt::format("the marker at byte {} of .srsim_markers is of unknown kind {}", at,
                              unsigned{kind}));
    }
    markers.push_back({std::string(name), little_endian_word(&records[at]) & ~1U, kind == kBegin});
    at = last + 1;
  }
  return markers;
}

}  // namespace

std::vector<Marker> read_markers(const File& file, const Program& program) {
  std::vector<Marker> markers;
  // A linker gives a marker in discarded code the address 0, or its offset in the lost section.
  // That offset can reach past the vector table into real code, so an end goes with its beginning.
  std::set<std::string> lost_beginnings;
  for (const Section& section : file.sections()) {
    if (section.name != ".srsim_markers") {
      continue;
    }
    for (Marker& marker : read_marker_records(file, file.contents(section))) {
      const bool is_live =
          program.holds_code(marker.address) && (marker.address != 0 || program.entry() <= 1);
      if (marker.begins && is_live) {
        lost_beginnings.erase(marker.name);
      } else if (marker.begins) {
        lost_beginnings.insert(marker.name);
      }
      if (is_live && (marker.begins || lost_beginnings.erase(marker.name) == 0)) {
        markers.push_back(std::move(marker));
      }
    }
    if (markers.size() > kMaxMarkers) {
      file.reject(fmt::format("the ELF file is past the limit of {} markers", kMaxMarkers));
    }
  }
  std::ranges::stable_sort(markers, {}, &Marker::address);
  return markers;
}

}  // namespace srsim::elf
