#pragma once

#include <cstddef>
#include <span>

namespace srsim::cli {

inline constexpr double kConfidence = 0.95;

/// What a sample cannot tell is NaN: everything if it is empty, and the spread if it has one value.
/// A NaN among the values makes all of it NaN, and an infinity the spread.
struct Statistics {
  std::size_t count = 0;
  double mean = 0;
  /// Of the sample, with n - 1.
  double deviation = 0;
  double standard_error = 0;
  /// The mean's confidence interval, by Student's t, is mean - margin to mean + margin.
  double margin = 0;
  /// These have every digit of a 64-bit whole number.
  long double wide_mean = 0;
  long double least = 0;
  long double most = 0;
};

Statistics summarize(std::span<const double> values);
Statistics summarize_wide(std::span<const long double> values);

/// The t for which Student's distribution has the share `confidence` between -t and t.
double student_t(double confidence, std::size_t degrees_of_freedom);

}  // namespace srsim::cli
