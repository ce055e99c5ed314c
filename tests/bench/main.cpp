#include <fmt/core.h>

#include <cstdio>
#include <cstdlib>
#include <exception>
#include <string>

#include "measure.hpp"

int main(int argc, char** argv) try {
  using namespace srsim::bench;
  Settings settings;
  for (int i = 1; i < argc; ++i) {
    const std::string word = argv[i];
    if (word == "--rounds" && i + 1 < argc && std::strtol(argv[i + 1], nullptr, 10) > 0) {
      settings.rounds = std::stoi(argv[++i]);
    } else if (word.starts_with('-')) {
      fmt::print(
          "usage: ./dev bench [--rounds N] [NAME...]\n"
          "A NAME is a program in the first two tables, or one of regions, profile, trace, growth\n"
          "and sweep. With none, all are measured, which takes a few minutes.\n");
      return word == "--help" ? 0 : 2;
    } else {
      settings.names.push_back(word);
    }
  }
  std::setvbuf(stdout, nullptr, _IOLBF, 0);
  compare_with_qemu(settings);
  compare_with_real_time(settings);
  measure_features(settings);
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench: %s\n", error.what());
  return 1;
}
