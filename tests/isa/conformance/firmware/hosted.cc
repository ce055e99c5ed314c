// Constructors, destructors, exceptions and containers.
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

struct Noisy {
  explicit Noisy(const char* given) : name(given) { std::printf("make %s\n", name); }
  ~Noisy() { std::printf("drop %s\n", name); }
  const char* name;
};

const Noisy global("global");

[[gnu::noinline]] float element(const std::vector<float>& values, std::size_t index) {
  const auto local = std::make_unique<Noisy>("local");
  return values.at(index);
}

}  // namespace

int main(int argc, char**) {
  const float kept = static_cast<float>(argc) / 8;
  try {
    return static_cast<int>(element({1, 2}, 5));
  } catch (const std::out_of_range&) {
    std::printf("caught, and kept %f\n", static_cast<double>(kept));
  }
  return 7;
}
