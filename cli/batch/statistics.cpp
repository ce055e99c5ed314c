#include "srsim/cli/batch/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace srsim::cli {
namespace {

/// The share of Student's distribution within tan(angle) * sqrt(degrees) of zero.
/// Abramowitz and Stegun, 26.7.3 and 26.7.4.
double central_share(double angle, std::size_t degrees) {
  const bool odd = degrees % 2 == 1;
  const double cosine = std::cos(angle);
  double term = odd ? cosine : 1;
  double series = 0;
  for (std::size_t power = odd ? 1 : 0; power + 2 <= degrees; power += 2) {
    series += term;
    term *= cosine * cosine * static_cast<double>(power + 1) / static_cast<double>(power + 2);
  }
  series *= std::sin(angle);
  return odd ? (angle + series) * 2 / std::numbers::pi : series;
}

}  // namespace

double student_t(double confidence, std::size_t degrees_of_freedom) {
  double low = 0;
  double high = std::numbers::pi / 2;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (central_share(middle, degrees_of_freedom) < confidence ? low : high) = middle;
  }
  return std::tan(low) * std::sqrt(static_cast<double>(degrees_of_freedom));
}

Statistics summarize(std::span<const double> values) {
  return summarize_wide(std::vector<long double>(values.begin(), values.end()));
}

Statistics summarize_wide(std::span<const long double> values) {
  Statistics result{values.size(), NAN, NAN, NAN, NAN, NAN, NAN, NAN};
  if (values.empty() || std::ranges::any_of(values, [](long double v) { return std::isnan(v); })) {
    return result;
  }
  result.least = std::ranges::min(values);
  result.most = std::ranges::max(values);

  // Sums of differences from one value, so that equal values have no spread at all.
  const long double origin = std::isfinite(values[0]) ? values[0] : 0;
  const auto count = static_cast<long double>(values.size());
  long double sum = 0;
  for (const long double value : values) {
    sum += value - origin;
  }
  const long double offset = sum / count;
  result.mean = static_cast<double>(result.wide_mean = origin + offset);
  if (values.size() > 1) {
    long double squares = 0;
    for (const long double value : values) {
      squares += (value - origin - offset) * (value - origin - offset);
    }
    result.deviation = static_cast<double>(std::sqrt(squares / (count - 1)));
    result.standard_error = result.deviation / std::sqrt(static_cast<double>(count));
    result.margin = result.deviation == 0
                        ? 0
                        : result.standard_error * student_t(kConfidence, values.size() - 1);
  }
  return result;
}

}  // namespace srsim::cli
