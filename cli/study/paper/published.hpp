#pragma once

#include <array>

// Other people's figures. The study shows them beside its own, and computes nothing from them.

namespace srsim::cli::study::published {

// M. Mikaitis, "Stochastic Rounding: Algorithms and Hardware Accelerator", arXiv:2001.01501.

inline constexpr unsigned kTerms = 5'000'000;
inline constexpr unsigned kSeeds = 50;

struct HarmonicRow {
  const char* format;
  const char* mode;  // "" for floating point
  const char* sum;
  const char* deviation;
  const char* converges_at;
};

inline constexpr HarmonicRow kTableI[] = {
    {"binary64", "", "16.002", "", "2.81e14"},
    {"binary32", "", "15.404", "", "2,097,152"},
    {"binary16", "", "7.086", "", "513"},
    {"s16.15", "rn", "11.938", "", "65,537"},
    {"s16.15", "rd", "10.553", "", "32,769"},
    {"s8.7", "rn", "6.414", "", "257"},
    {"s8.7", "rd", "5.039063", "", "129"},
    {"s16.15", "sr", "16.002", "0.012", "4,294,967,297"},
    {"s8.7", "sr", "11.205", "0.242", "65,537"},
};

/// After place and route, in square micrometres.
inline constexpr unsigned kArea = 1004;

inline constexpr std::array<double, 8> kClocksMhz = {50, 100, 150, 200, 250, 300, 350, 400};

/// In 22 nm, for each clock, relative to the 8-bit adder at 50 MHz.
struct Synthesis {
  unsigned adder_bits;
  std::array<double, 8> area;
  std::array<double, 8> leakage;
};

inline constexpr Synthesis kSyntheses[] = {
    {8,
     {1.0, 1.065, 1.573, 1.729, 2.029, 1.673, 1.5, 1.598},
     {1.0, 3.25, 5.75, 230.75, 247, 314.25, 325.25, 401}},
    {16,
     {1.089, 1.22, 1.684, 1.819, 2.05, 1.828, 1.508, 1.613},
     {3.75, 10, 84.5, 237.5, 270.5, 333.75, 402.25, 427}},
    {32,
     {1.207, 1.378, 1.873, 1.993, 2.004, 1.828, 1.76, 1.715},
     {1.216, 7.5, 70, 255.25, 285.5, 366, 420.25, 443.5}},
};

// M. Hopkins, M. Mikaitis, D. Lester and S. Furber, "Stochastic rounding and reduced-precision
// fixed-point arithmetic for solving neural ordinary differential equations", 2020.

inline constexpr unsigned kSpikes = 650;

/// In milliseconds behind binary64.
struct SpikeLags {
  const char* neuron;
  const char* binary32;
  const char* down;
  const char* nearest;
  const char* stochastic;
  const char* deviation;
};

inline constexpr SpikeLags kSpikeLags[] = {
    {"regular", "16.8", "-131.4", "1.9", "4.3", "2.62"},
    {"fast", "-29.7", "-10.0", "33.7", "-2.3", "3.16"},
};

}  // namespace srsim::cli::study::published
