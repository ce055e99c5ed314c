#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace srsim {

/// Finds the item whose `spec` holds an address, mostly with one look-up and two comparisons.
template <typename Item>
class AddressIndex {
 public:
  AddressIndex() : AddressIndex(std::span<Item>{}) {}

  /// The items must not overlap, or move.
  explicit AddressIndex(std::span<Item> items) {
    for (Item& item : items) {
      ranges_.push_back({item.spec.base, item.spec.base + (item.spec.size - 1), &item});
    }
    std::ranges::sort(ranges_, {}, &Range::first);
    ranges_.push_back({UINT32_MAX, UINT32_MAX, nullptr});  // ends every search
    std::uint16_t index = 0;
    for (std::uint32_t granule = 0; granule < starts_.size(); ++granule) {
      while (ranges_[index].last < granule << kGranuleBits) {
        ++index;
      }
      starts_[granule] = index;
    }
  }

  Item* find(std::uint32_t address) const {
    const Range* range = &ranges_[starts_[address >> kGranuleBits]];
    while (range->last < address) {
      ++range;
    }
    return range->first <= address ? range->item : nullptr;
  }

 private:
  static constexpr unsigned kGranuleBits = 20;

  struct Range {
    std::uint32_t first;
    std::uint32_t last;
    Item* item;
  };

  std::vector<Range> ranges_;
  /// For each MiB, the first range that does not end before it.
  std::array<std::uint16_t, 1U << (32 - kGranuleBits)> starts_{};
};

}  // namespace srsim
