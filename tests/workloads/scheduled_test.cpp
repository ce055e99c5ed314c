#include <algorithm>
#include <array>
#include <bit>

#include "guest.hpp"
#include "srsim/plugin/rounder/generators.hpp"
#include "support/firmware.hpp"

// The software that was scheduled by hand, against the plain definition: every rounding adds bits
// of a word that no other rounding uses.

namespace srsim::test {
namespace {

constexpr std::uint64_t kSeed = 5;

rounder::Generator jkiss32(std::uint64_t seed) {
  return rounder::seeded_generator(rounder::Algorithm::kJkiss32, seed);
}

class Scheduled : public testing::TestWithParam<std::string> {
 protected:
  Metrics run(const std::string& name, const std::string& arguments,
              const std::string& code = "scheduled") {
    return run_workload(name, arguments + " impl=" + GetParam() + " code=" + code, "", kSeed);
  }

  std::uint32_t word() {
    if (GetParam() == "hybrid") {
      return unit_.next();
    }
    mwc_ = (mwc_ & UINT32_MAX) * 4294883355 + (mwc_ >> 32);
    return static_cast<std::uint32_t>(mwc_ ^ mwc_ >> 32);
  }

  /// The workloads' inputs, with data_seed=0.
  std::uint32_t input() { return lcg_ = lcg_ * 1664525 + 1013904223; }
  std::int32_t signed_input() { return static_cast<std::int32_t>(input()); }

  /// `bits` random bits for the i-th rounding: the top of a new word, and then its bottom.
  std::uint32_t high_then_low(unsigned i, unsigned bits) {
    shared_ = i % 2 == 0 ? word() : shared_ << 16;
    return shared_ >> (32 - bits);
  }

 private:
  rounder::Generator unit_ = jkiss32(kSeed);
  std::uint64_t mwc_ = std::uint64_t{unit_.y % 4294883353U + 1} << 32 | unit_.x;
  std::uint32_t lcg_ = jkiss32(0).x;
  std::uint32_t shared_ = 0;
};
INSTANTIATE_TEST_SUITE_P(Words, Scheduled, testing::Values("mwc", "hybrid"));

std::uint32_t with_halfword(std::uint32_t checksum, std::int64_t value) {
  return checksum * 31 + static_cast<std::uint16_t>(value);
}

TEST_P(Scheduled, KernelsThatSplitNoWordGiveWhatTheCompiledLoopsGive) {
  for (const auto& [name, arguments] : {std::pair{"harmonic", "terms=70001 curve=yes"},
                                        {"izhikevich", "spikes=50"},
                                        {"izhikevich", "spikes=50 neuron=fast"},
                                        {"filter", "mode=feedback samples=2050"},
                                        {"filter", "mode=feedback samples=2048 alpha=16383"}}) {
    EXPECT_EQ(run(name, arguments), run(name, arguments, "compiled")) << name << " " << arguments;
  }
}

TEST_P(Scheduled, ABlockThatMayHaveSaturatedIsDoneAgainByTheCompiledLoop) {
  for (const auto& [name, arguments] : {std::pair{"dot", "inputs=large length=4096"},
                                        {"convert", "inputs=extreme"},
                                        {"convert", "inputs=extreme format=bfloat16"},
                                        {"sgd", "epochs=2 rate=4096"}}) {
    EXPECT_EQ(run(name, arguments), run(name, arguments, "compiled")) << name << " " << arguments;
  }
}

TEST(ScheduledNeuron, GivesUpOnAPotentialThatItsScaledFactorsCannotHold) {
  // No run of the workload gets there. The state is v, u, one step, and no drive or gains.
  const auto caller = scratch_file("caller.c", R"(
      int izhikevich_mwc(int* state, unsigned* generator);
      int step(int v) { return izhikevich_mwc((int[10]){v << 15, 0, 1}, (unsigned[3]){1, 1, 1}); }
      int main(void) { return step(-512) + 2 * step(-513) + 4 * step(512); })");
  const auto elf = cross_compile(
      {"--specs=rdimon.specs", caller, source_dir() / "workloads/programs/scheduled/izhikevich.S"});
  EXPECT_EQ(run_guest(elf, "").code, 1);
}

TEST_P(Scheduled, DotRoundsEachProduct) {
  std::int64_t sum = 0;
  std::uint32_t shared = 0;
  std::int64_t residual = 0;
  for (unsigned i = 0; i < 4096; ++i) {
    std::int64_t random = 0;
    if (i < 4) {  // blocks of one and three, for the compiled loop
      random = word() >> 17;
    } else if (i % 2 == 0) {
      shared = word();
      random = shared & 0x7FFF;
    } else {
      random = residual ^ shared >> 17;
    }
    const std::int64_t x = signed_input() >> 16;
    const std::int64_t product = x * (signed_input() >> 16) + random;
    sum += product >> 15;
    residual = product & 0x7FFF;
  }
  EXPECT_EQ(run("dot", "length=4096").at("raw"), sum);
}

TEST_P(Scheduled, FilterRoundsEachSample) {
  std::int64_t y = 0;
  std::uint32_t checksum = 0;
  for (unsigned i = 0; i < 1500; ++i) {
    const auto x = static_cast<std::int64_t>(300 + 200 * std::sin(i / 1000.0));
    y = (y * (32768 - 777) + x * 777 + high_then_low(i, 15)) >> 15;
    checksum = with_halfword(checksum, y);
  }
  EXPECT_EQ(run("filter", "samples=1500 alpha=777").at("checksum"), checksum);
}

TEST_P(Scheduled, ConvertRoundsEachValueToS16) {
  std::uint32_t checksum = 0;
  std::uint32_t shared = 0;
  for (unsigned i = 0; i < 4096; ++i) {
    shared = i % 4 == 0 ? word() : shared >> 8;
    const std::int64_t rounded = (std::int64_t{signed_input() >> 11} + (shared & 0x7F)) >> 7;
    checksum = with_halfword(checksum, rounded);
  }
  EXPECT_EQ(run("convert", "length=4096").at("checksum"), checksum);
}

TEST_P(Scheduled, ConvertRoundsEachValueToBfloat16) {
  std::uint32_t checksum = 0;
  for (unsigned i = 0; i < 4096; ++i) {
    checksum = with_halfword(checksum, ((input() & 0xBFFFFFFF) + high_then_low(i, 16)) >> 16);
  }
  EXPECT_EQ(run("convert", "length=4096 format=bfloat16").at("checksum"), checksum);
}

/// Volatile, so that no host fuses it with a sum.
float times(float a, float b) {
  const volatile float product = a * b;
  return product;
}

TEST_P(Scheduled, SgdRoundsEachWeight) {
  using Vector = std::array<float, 16>;
  const auto uniform = [this] { return static_cast<float>(signed_input()) * 0x1p-31F; };
  const auto dot = [](const Vector& a, const Vector& b, float sum) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      sum += times(a[i], b[i]);
    }
    return sum;
  };
  Vector truth{};
  std::ranges::generate(truth, [&] { return 2 * uniform(); });
  std::vector<std::pair<Vector, float>> samples(256);
  for (auto& [x, y] : samples) {
    const float noise = uniform() / 32;
    std::ranges::generate(x, uniform);
    y = dot(truth, x, noise);
  }
  Vector weights{};
  for (const auto& [x, y] : samples) {
    const float step = (dot(weights, x, 0) - y) / 256;
    for (unsigned i = 0; i < weights.size(); ++i) {
      const auto bits = std::bit_cast<std::uint32_t>(weights[i] - times(step, x[i]));
      weights[i] = std::bit_cast<float>((bits + high_then_low(i, 16)) & 0xFFFF0000);
    }
  }
  double loss = 0;
  for (const auto& [x, y] : samples) {
    loss += std::pow(dot(weights, x, 0) - y, 2) / 256;
  }
  EXPECT_NEAR(run("sgd", "epochs=1").at("loss"), loss, 1e-5);
}

TEST_P(Scheduled, RoundingsThatShareAWordErrIndependently) {
  // Independent roundings of even residuals have a variance of 1/6 each. With the same bits
  // for both of a pair, it would be 1/4.
  double count = 0;
  double sum = 0;
  double squares = 0;
  for (unsigned seed = 1; seed <= 60; ++seed) {
    const Metrics dot = run_workload(
        "dot",
        "length=16384 code=scheduled impl=" + GetParam() + " data_seed=" + std::to_string(seed), "",
        seed);
    const auto error_at = [&](unsigned length) {
      return dot.at("error_ulps_at_" + std::to_string(length));
    };
    for (unsigned length = 4; length < 16384; length *= 4, ++count) {
      const double in_deviations =
          (error_at(4 * length) - error_at(length)) / std::sqrt(3 * length / 6.0);
      sum += in_deviations;
      squares += in_deviations * in_deviations;
    }
  }
  EXPECT_NEAR(sum / count, 0, 4 / std::sqrt(count));
  EXPECT_NEAR(squares / count, 1, 4 * std::sqrt(2 / count));
}

}  // namespace
}  // namespace srsim::test
