#include "srsim/base/number.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "srsim/base/error.hpp"
#include "srsim/base/text.hpp"

namespace srsim {
namespace {

__extension__ using Wide = unsigned __int128;

constexpr Wide kTooLarge = Wide{1} << 64;
constexpr Wide kMostDigits = Wide{1} << 90;  // leaves room for the largest unit

bool take(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  text.remove_prefix(found ? prefix.size() : 0);
  return found;
}

unsigned digit_at(std::string_view text, std::size_t index) {
  constexpr std::string_view kDigits = "0123456789abcdef";
  return static_cast<unsigned>(index < text.size() ? kDigits.find(text[index]) : kDigits.size());
}

// Appends the digits at the front of `text` to `value`, and returns how many there were.
int take_digits(std::string_view& text, unsigned base, Wide& value) {
  int count = 0;
  while (digit_at(text, 0) < base) {
    value = std::min(value * base + digit_at(text, 0), kMostDigits);
    ++count;
    const bool separated = text.size() > 1 && text[1] == '_' && digit_at(text, 2) < base;
    text.remove_prefix(separated ? 2 : 1);
  }
  return count;
}

std::optional<Wide> nanoseconds_in(std::string_view unit) {
  constexpr std::array<std::pair<std::string_view, std::uint64_t>, 8> kUnits = {{
      {"ns", 1},
      {"us", 1000},
      {"\u00B5s", 1000},
      {"\u03BCs", 1000},
      {"ms", 1'000'000},
      {"s", 1'000'000'000},
      {"sec", 1'000'000'000},
      {"min", 60'000'000'000},
  }};
  for (const auto& [name, nanoseconds] : kUnits) {
    if (name == unit) {
      return nanoseconds;
    }
  }
  return std::nullopt;
}

std::optional<Wide> multiplier(std::string_view suffix, Unit unit) {
  if (unit == Unit::kTime) {
    return nanoseconds_in(suffix);
  }
  Wide factor = 1;
  const std::size_t power = suffix.empty() ? 3 : std::string_view("kmg").find(suffix[0]);
  if (power < 3) {
    suffix.remove_prefix(1);
    for (std::size_t i = 0; i <= power; ++i) {
      factor *= unit == Unit::kSize ? 1024 : 1000;
    }
    if (unit == Unit::kSize) {
      take(suffix, "i");
    }
  }
  const bool known = suffix.empty() || (unit == Unit::kSize && suffix == "b") ||
                     (unit == Unit::kFrequency && suffix == "hz");
  return known ? std::optional(factor) : std::nullopt;
}

const char* examples(Unit unit) {
  switch (unit) {
    case Unit::kSize:
      return "4096, 0x1000 or 4 KiB";
    case Unit::kCount:
      return "5000000, 5e6 or 5M";
    case Unit::kFrequency:
      return "32768 Hz or 150 MHz";
    case Unit::kTime:
      return "5s, 1.5ms or 200us";
  }
  return "";
}

// Bounds that are addresses or masks read better in hexadecimal.
std::string bound(std::uint64_t value, Unit unit) {
  const bool hexadecimal = unit == Unit::kSize && value >= 0xFFFF && value % 1000 != 0;
  return hexadecimal ? fmt::format("0x{:X}", value)
                     : std::to_string(value) + (unit == Unit::kTime ? "ns" : "");
}

}  // namespace

std::uint64_t parse_number(const std::string& place, std::string_view text, Unit unit,
                           std::uint64_t least, std::uint64_t most) {
  const auto refusal = [&](const std::string& cause) {
    return Error(place, fmt::format("'{}' {}", text, cause));
  };
  const std::string lower = lower_case(trimmed(text));
  std::string_view rest = lower;
  const bool negative = !take(rest, "+") && take(rest, "-");
  unsigned base = 10;
  if (rest.size() > 2) {
    base = take(rest, "0x") ? 16 : take(rest, "0b") ? 2 : take(rest, "0o") ? 8 : 10;
  }

  const bool leading_zero = base == 10 && rest.starts_with('0');
  Wide value = 0;
  const int digits = take_digits(rest, base, value);
  int exponent = 0;
  if (base == 10 && digit_at(rest, 1) < 10 && take(rest, ".")) {
    exponent -= take_digits(rest, base, value);
  }
  if (base == 10 && digit_at(rest, rest.starts_with("e+") ? 2 : 1) < 10 &&
      (take(rest, "e+") || take(rest, "e"))) {
    Wide power = 0;
    take_digits(rest, base, power);
    exponent += static_cast<int>(std::min<Wide>(power, 100));
  }
  const std::optional<Wide> factor = multiplier(trimmed(rest), unit);
  if (digits == 0 || !factor) {
    throw refusal(fmt::format("is not a {} such as {}",
                              unit == Unit::kTime ? "time with its unit," : "number",
                              examples(unit)));
  }
  if (leading_zero && digits > 1) {
    throw refusal(
        "is ambiguous, as a leading zero can mean octal; drop the zero, or write 0x or 0o first");
  }

  const bool overflowed = value == kMostDigits;
  value *= *factor;
  for (; exponent < 0 && !overflowed; ++exponent, value /= 10) {
    if (value % 10 != 0) {
      throw refusal(unit == Unit::kTime ? "is not a whole number of ns" : "is not a whole number");
    }
  }
  for (; exponent > 0 && value < kTooLarge; --exponent) {
    value *= 10;
  }
  if ((negative && value != 0) || value < least || value > most) {
    throw refusal(fmt::format("is out of range: it must be from {} to {}", bound(least, unit),
                              bound(most, unit)));
  }
  return static_cast<std::uint64_t>(value);
}

bool parse_boolean(const std::string& place, std::string_view text) {
  const std::string word = lower_case(trimmed(text));
  if (word == "true" || word == "yes" || word == "on" || word == "1") {
    return true;
  }
  if (word == "false" || word == "no" || word == "off" || word == "0") {
    return false;
  }
  throw Error(place, fmt::format("'{}' is neither true nor false", text));
}

}  // namespace srsim
