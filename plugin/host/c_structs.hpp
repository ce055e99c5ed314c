#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <string>
#include <vector>

// Reading what a plugin wrote, with whatever version of the header it had.

namespace srsim {

/// Members that the plugin's structure lacks are zero; those that ours lacks are dropped.
template <typename Struct>
Struct widened(const Struct* theirs) {
  std::uint32_t size = 0;
  std::memcpy(&size, theirs, sizeof size);
  Struct ours{};
  std::memcpy(&ours, theirs, std::min<std::size_t>(size, sizeof ours));
  return ours;
}

/// The elements of an array lie as far apart as the first one's size says.
template <typename Struct>
std::vector<Struct> widened(const Struct* first, std::uint32_t count) {
  std::vector<Struct> elements;
  for (std::size_t i = 0; first != nullptr && i < count; ++i) {
    const char* element = reinterpret_cast<const char*>(first) + i * first->struct_size;
    elements.push_back(widened(reinterpret_cast<const Struct*>(element)));
  }
  return elements;
}

inline std::string text_of(const char* text) { return text != nullptr ? text : ""; }

}  // namespace srsim
