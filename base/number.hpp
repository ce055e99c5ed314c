#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>

// Reading numbers as people type them.

namespace srsim {

enum class Unit {
  kSize,       // also addresses and device options: K, KB and KiB are 1024; likewise M and G
  kCount,      // K is 1000; likewise M and G
  kFrequency,  // Hz, kHz, MHz, GHz; or K, M, G
  kTime,       // ns, us, ms, s or min, of which one must be there; the value is in ns
};

/// Reads 4096, 0X2000_0000, 0b101, 0o17, 5e6, 128K, 1.5 MiB or 150MHz, in any letter case.
/// Throws Error at `place` for anything else, for the ambiguous 010, and outside least..most.
std::uint64_t parse_number(const std::string& place, std::string_view text, Unit unit = Unit::kSize,
                           std::uint64_t least = 0,
                           std::uint64_t most = std::numeric_limits<std::uint64_t>::max());

/// Reads true, yes, on, 1 and their opposites, in any letter case. Throws Error at `place`.
bool parse_boolean(const std::string& place, std::string_view text);

}  // namespace srsim
