#include "srsim/base/names.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "srsim/base/text.hpp"

namespace srsim {
namespace {

constexpr std::size_t kLongestComparedName = 64;
constexpr std::size_t kMostListedNames = 16;

// Insertions, deletions, changes, and swaps of neighbours.
std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  std::vector<std::size_t> above = row;
  std::vector<std::size_t> two_above = row;
  for (std::size_t i = 1; i <= from.size(); ++i) {
    two_above.swap(above);
    above.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= to.size(); ++j) {
      const std::size_t change = from[i - 1] == to[j - 1] ? 0 : 1;
      row[j] = std::min({above[j] + 1, row[j - 1] + 1, above[j - 1] + change});
      if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1]) {
        row[j] = std::min(row[j], two_above[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string folded(std::string_view name) {
  std::string text = lower_case(name);
  std::replace(text.begin(), text.end(), '-', '_');
  return text;
}

bool same_name(std::string_view left, std::string_view right) {
  return left.size() == right.size() && folded(left) == folded(right);
}

std::string nearest_name(std::string_view name, const std::vector<std::string>& known) {
  const std::string typed = folded(name.substr(0, kLongestComparedName));
  const std::size_t tolerance = (typed.size() + 2) / 3;
  std::size_t least = tolerance + 2;
  std::string nearest;
  for (const std::string& candidate : known) {
    const std::string other = folded(std::string_view(candidate).substr(0, kLongestComparedName));
    std::size_t distance = edit_distance(typed, other);
    const bool one_holds_the_other =
        std::min(typed.size(), other.size()) >= 3 &&
        (other.find(typed) != std::string::npos || typed.find(other) != std::string::npos);
    if (distance > tolerance) {
      distance = one_holds_the_other ? tolerance + 1 : least;
    }
    if (distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string unknown_name_message(std::string_view kind, std::string_view name,
                                 const std::vector<std::string>& known) {
  std::string message = fmt::format("unknown {} '{}'", kind, name);
  if (const std::string nearest = nearest_name(name, known); !nearest.empty()) {
    return fmt::format("{}; did you mean '{}'?", message, nearest);
  }
  if (known.empty()) {
    return message + "; there are none";
  }
  for (std::size_t i = 0; i < std::min(known.size(), kMostListedNames); ++i) {
    message += (i == 0 ? "; expected one of: " : ", ") + known[i];
  }
  return known.size() > kMostListedNames ? message + ", ..." : message;
}

}  // namespace srsim
