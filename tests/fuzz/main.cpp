// One program holds all the targets. libFuzzer leaves options with two dashes to it.

#include <cstdint>

#include "fuzz/targets.hpp"
#include "srsim/plugin/error.hpp"

namespace {

void (*chosen_target)(std::string_view) = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* argc, char*** argv) {
  for (int i = 1; i < *argc; ++i) {
    const std::string_view option = (*argv)[i];
    chosen_target = option == "--map"   ? srsim::fuzz::read_map
                    : option == "--elf" ? srsim::fuzz::load_elf
                    : option == "--gdb" ? srsim::fuzz::serve_gdb
                                        : chosen_target;
  }
  srsim::fuzz::require(chosen_target != nullptr, "one of --map, --elf and --gdb is given");
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  try {
    chosen_target({reinterpret_cast<const char*>(bytes), size});
  } catch (const srsim::Error& error) {
    srsim::fuzz::require(!error.place().empty() && !error.cause().empty(),
                         "a refusal has a place and a cause");
  }
  return 0;
}
