#pragma once

#include <sys/mman.h>

#include <cstdint>
#include <memory>
#include <string>

#include "srsim/base/error.hpp"
#include "srsim/memmap/quantities.hpp"

namespace srsim {

using HostPages = std::shared_ptr<std::uint8_t>;

/// Zeros that are paid for only when touched. Throws Error at `place`, naming their `purpose`.
inline HostPages allocate_pages(std::uint32_t size, const std::string& place,
                                const std::string& purpose) {
  void* bytes = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (bytes == MAP_FAILED) {
    throw Error(place, "the host has no room for the " + maps::size_text(size) + " of " + purpose);
  }
  return {static_cast<std::uint8_t*>(bytes), [size](void* pages) { munmap(pages, size); }};
}

}  // namespace srsim
