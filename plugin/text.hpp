#pragma once

#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

// Reading names and numbers as people type them.

namespace srsim {

enum class Unit {
  kSize,       // also addresses and device options: K, KB and KiB are 1024; likewise M and G
  kCount,      // K is 1000; likewise M and G
  kFrequency,  // Hz, kHz, MHz, GHz; or K, M, G
};

/// Reads 4096, 0X2000_0000, 0b101, 0o17, 5e6, 128K, 1.5 MiB or 150MHz, in any letter case.
/// Throws Error at `place` for anything else, for the ambiguous 010, and outside least..most.
std::uint64_t parse_number(const std::string& place, std::string_view text, Unit unit = Unit::kSize,
                           std::uint64_t least = 0,
                           std::uint64_t most = std::numeric_limits<std::uint64_t>::max());

/// Reads true, yes, on, 1 and their opposites, in any letter case. Throws Error at `place`.
bool parse_boolean(const std::string& place, std::string_view text);

/// These two change ASCII letters and blanks only.
std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);

/// Equal but for letter case, and for '-' against '_'.
bool same_name(std::string_view left, std::string_view right);

/// The known name that `name` is most likely a slip for, or "" if none is close.
std::string nearest_name(std::string_view name, const std::vector<std::string>& known);

/// "unknown option 'latancy'; did you mean 'latency'?", where `kind` is "option". If no known name
/// is close, it lists them.
std::string unknown_name_message(std::string_view kind, std::string_view name,
                                 const std::vector<std::string>& known);

}  // namespace srsim
