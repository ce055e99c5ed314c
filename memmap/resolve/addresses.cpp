#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/number.hpp"
#include "srsim/memmap/quantities.hpp"
#include "srsim/memmap/resolve/resolve.hpp"

namespace srsim::maps {
namespace {

constexpr std::uint64_t kAddressSpaceBytes = std::uint64_t{1} << 32;

bool is_bare_decimal(const std::string& text) {
  return text.find_first_not_of("0123456789") == std::string::npos;
}

}  // namespace

void AddressSpace::claim(const YamlNode& entry, const YamlNode& blamed, const AddressRange& range) {
  const std::string subject = fmt::format("'{}' ({})", entry.key, range_text(range));
  if (range.end() > kAddressSpaceBytes) {
    blamed.fail(subject + " runs past the end of the 32-bit address space");
  }
  for (const CoreRange& core : kCoreRanges) {
    if (range.overlaps(core.range)) {
      blamed.fail(fmt::format("{} overlaps the processor's own {} ({})", subject, core.purpose,
                              range_text(core.range)));
    }
  }
  const Claim added{&entry, &blamed, range};
  for (const Claim& other : claims_) {
    if (range.overlaps(other.range)) {
      const bool is_newer = &later(*other.blamed, blamed) == &blamed;
      const Claim& newer = is_newer ? added : other;
      const Claim& older = is_newer ? other : added;
      newer.blamed->fail(fmt::format("'{}' ({}) overlaps '{}' ({}), from {}", newer.entry->key,
                                     range_text(newer.range), older.entry->key,
                                     range_text(older.range), older.blamed->place()));
    }
  }
  claims_.push_back(added);
}

bool AddressSpace::is_free(const AddressRange& range) const {
  return std::ranges::none_of(claims_,
                              [&](const Claim& other) { return range.overlaps(other.range); });
}

std::uint32_t read_base(const YamlNode& base, std::uint32_t alignment) {
  const std::uint64_t address = base.number(Unit::kSize, 0, UINT32_MAX);
  if (base.text.size() == 8 && is_bare_decimal(base.text) && address % kPageSize != 0) {
    base.fail(fmt::format("base: '{0}' is ambiguous: write 0x{0} if it is hexadecimal, or else {1}",
                          base.text, address_text(address)));
  }
  if (address % alignment != 0) {
    base.fail(fmt::format("base: {} is not a multiple of {}", address_text(address),
                          size_text(alignment)));
  }
  return static_cast<std::uint32_t>(address);
}

std::uint32_t read_size(const YamlNode& size, std::uint32_t alignment) {
  const std::uint64_t bytes = size.number(Unit::kSize, 1, UINT32_MAX);
  if (bytes % alignment != 0) {
    const bool lacks_unit = is_bare_decimal(size.text) && bytes < alignment && bytes > 4;
    size.fail(fmt::format("size: {} bytes is not a multiple of {}{}", bytes, size_text(alignment),
                          lacks_unit ? fmt::format("; did you mean {} KiB?", bytes) : ""));
  }
  return static_cast<std::uint32_t>(bytes);
}

}  // namespace srsim::maps
