#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "srsim/cli/command.hpp"
#include "srsim/cli/results/record.hpp"

namespace srsim::cli {

/// One --vary or --vary-arg.
struct Variation {
  bool is_argument = false;
  std::string key{};
  std::vector<std::string> values{};
};

/// Every combination of the variations' values. The last variation changes fastest.
class Settings {
 public:
  static constexpr std::uint64_t kMost = 10'000;

  /// Adds --vary and --vary-arg.
  void declare(Usage& usage);
  /// Throws Error at `place` for a repeated key or value, and for too many combinations.
  void add(Variation variation, const std::string& place);

  const std::vector<Variation>& variations() const { return variations_; }
  /// 1 if nothing varies.
  std::uint64_t count() const { return count_; }
  /// Each variation's value in this setting; and the same with the keys.
  std::vector<std::string> values(std::uint64_t setting) const;
  Facts named_values(std::uint64_t setting) const;
  /// The same as KEY=VALUE.
  std::vector<std::string> words(std::uint64_t setting) const;
  /// Those of the words that go to the map.
  std::vector<std::string> overrides(std::uint64_t setting) const;
  /// `common`, with each varied argument in place of one of the same key, or else at the end.
  std::vector<std::string> arguments(std::uint64_t setting, std::vector<std::string> common) const;

 private:
  std::vector<Variation> variations_;
  std::uint64_t count_ = 1;
};

}  // namespace srsim::cli
