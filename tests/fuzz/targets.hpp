#pragma once

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace srsim::fuzz {

/// Each may refuse its input with an Error. Any other exception is a finding.
void read_map(std::string_view input);
void load_elf(std::string_view input);
void serve_gdb(std::string_view input);

inline void require(bool holds, const char* claim) {
  if (!holds) {
    std::fprintf(stderr, "this does not hold: %s\n", claim);
    std::abort();
  }
}

}  // namespace srsim::fuzz
