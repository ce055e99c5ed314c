#pragma once

#include "support/firmware.hpp"
#include "support/paths.hpp"

namespace srsim::test {

/// C, in a file named app.c, with the conformance tests' start-up code. The status is main's value.
inline std::filesystem::path compile_on_board(std::string_view source, Command flags = {"-O0"}) {
  const std::filesystem::path board = source_dir() / "tests/isa/conformance/firmware";
  flags.insert(flags.end(), {"-nostdlib", "-I", board, "-T", board / "board.ld", board / "board.c",
                             scratch_file("app.c", source)});
  return cross_compile(flags);
}

}  // namespace srsim::test
