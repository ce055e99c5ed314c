#include "srsim/isa/unicorn/host_memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include <string>
#include <utility>

namespace srsim {
namespace {

/// Unicorn's buffer for translated code has 1 GiB, of which it touches little. The rest is for its
/// tables and ours.
constexpr std::size_t kCodeBytes = std::size_t{1} << 30;
constexpr std::size_t kUnicornBytes = kCodeBytes + (std::size_t{96} << 20);

std::string describe_memory_limit() {
  for (const auto& [resource, flag] : {std::pair(RLIMIT_AS, 'v'), std::pair(RLIMIT_DATA, 'd')}) {
    if (rlimit limit{}; getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
      return fmt::format("'ulimit -{}' allows {} MiB in all", flag, limit.rlim_cur >> 20);
    }
  }
  return "the host refuses that much";
}

}  // namespace

std::unique_lock<std::mutex> require_memory_for_unicorn() {
  static std::mutex mutex;
  std::unique_lock lock(mutex);
  // In two parts, as Unicorn asks for it: a kernel may judge each request by itself.
  const std::size_t rest = kUnicornBytes - kCodeBytes;
  const auto reserve = [](std::size_t size) {
    return mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  };
  void* const code = reserve(kCodeBytes);
  void* const tables = code != MAP_FAILED ? reserve(rest) : MAP_FAILED;
  if (code != MAP_FAILED) {
    munmap(code, kCodeBytes);
  }
  if (tables == MAP_FAILED) {
    throw HostMemoryError(
        "out of memory",
        fmt::format("each run at a time needs another {} MiB of address space, though it touches "
                    "little of it, and {}",
                    kUnicornBytes >> 20, describe_memory_limit()));
  }
  munmap(tables, rest);
  return lock;
}

}  // namespace srsim
