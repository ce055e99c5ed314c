#include "srsim/memmap/quantities.hpp"

#include <fmt/core.h>

#include <array>

namespace srsim::maps {
namespace {

std::string in_largest_unit(std::uint64_t value, unsigned step,
                            const std::array<const char*, 4>& units) {
  std::size_t unit = 0;
  for (; unit + 1 < units.size() && value != 0 && value % step == 0; ++unit) {
    value /= step;
  }
  return fmt::format("{} {}", value, units[unit]);
}

}  // namespace

std::string address_text(std::uint64_t address) { return fmt::format("0x{:08X}", address); }

std::string size_text(std::uint64_t bytes) {
  return in_largest_unit(bytes, 1024, {"B", "KiB", "MiB", "GiB"});
}

std::string frequency_text(std::uint64_t hertz) {
  return in_largest_unit(hertz, 1000, {"Hz", "kHz", "MHz", "GHz"});
}

std::string range_text(const AddressRange& range) {
  return address_text(range.base) + ".." + address_text(range.end() - 1);
}

}  // namespace srsim::maps
