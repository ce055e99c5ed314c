#pragma once

#include <cstdint>

// Two generators from D. Jones, "Good Practice in (Pseudo) Random Number Generation for
// Bioinformatics Applications".

namespace srsim::rounder {

/// The values are those of INFO.
enum class Algorithm { kJkiss32, kKiss64 };

struct Generator {
  static constexpr std::uint32_t kJkissFactor = 7559;
  // The add-with-carry's modulus, 2^62 + 2^31 - 1, is kJkissFactor times this prime.
  static constexpr std::uint64_t kJkissPrime = 610092078393289;
  static constexpr std::uint32_t kKissMultiplier = 4294584393;

  Algorithm algorithm = Algorithm::kJkiss32;
  std::uint32_t x = 0;
  std::uint32_t y = 0;
  std::uint32_t z = 0;
  std::uint32_t w = 0;
  std::uint32_t c = 0;

  constexpr std::uint32_t next() {
    y ^= y << 5;
    y ^= y >> 7;
    y ^= y << 22;
    if (algorithm == Algorithm::kJkiss32) {
      const std::uint32_t t = z + w + c;
      z = w;
      c = t >> 31;
      w = t & 0x7FFFFFFF;
      x += 1411392427;
      return x + y + w;
    }
    const std::uint64_t t = std::uint64_t{kKissMultiplier} * z + c;
    c = static_cast<std::uint32_t>(t >> 32);
    z = static_cast<std::uint32_t>(t);
    x = 314527869 * x + 1234567;
    return x + y + z;
  }

  /// Whether the period is long. A step multiplies `number` by a constant, modulo the modulus, so
  /// a valid state leads only to valid ones.
  constexpr bool is_valid_seed() const {
    if (algorithm == Algorithm::kJkiss32) {
      const std::uint64_t number = std::uint64_t{0x80000001} * w + z + c;
      return y != 0 && (z | w) >> 31 == 0 && c <= 1 && number % kJkissPrime != 0;
    }
    const std::uint64_t number = std::uint64_t{kKissMultiplier} * z + c;
    const std::uint64_t modulus = (std::uint64_t{kKissMultiplier} << 32) - 1;
    return y != 0 && c < kKissMultiplier && number % modulus != 0;
  }
};

constexpr Generator reset_generator(Algorithm algorithm) {
  return algorithm == Algorithm::kJkiss32
             ? Generator{algorithm, 123456789, 234567891, 345678912, 456789123, 0}
             : Generator{algorithm, 123456789, 987654321, 43219876, 0, 6543217};
}

constexpr std::uint64_t split_mix(std::uint64_t& state) {
  std::uint64_t z = state += 0x9E3779B97F4A7C15;
  z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
  z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
  return z ^ (z >> 31);
}

/// A valid state from any number. Stored results depend on this function: it never changes.
constexpr Generator seeded_generator(Algorithm algorithm, std::uint64_t seed) {
  const auto low = [](std::uint64_t word) { return static_cast<std::uint32_t>(word); };
  const std::uint64_t a = split_mix(seed);
  const std::uint64_t b = split_mix(seed);
  const std::uint32_t y = low(a >> 32) != 0 ? low(a >> 32) : 1;
  if (algorithm == Algorithm::kKiss64) {
    return {algorithm, low(a), y, low(b), 0, low(b >> 32) % (Generator::kKissMultiplier - 2) + 1};
  }
  const auto lagged = [](std::uint32_t word) {
    word &= 0x7FFFFFFF;
    return word % Generator::kJkissFactor == 0 ? word + 1 : word;
  };
  return {algorithm, low(a), y, lagged(low(b)), lagged(low(b >> 32)), 0};
}

}  // namespace srsim::rounder
