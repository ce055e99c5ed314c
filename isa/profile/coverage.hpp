#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace srsim {

struct LineCoverage {
  std::uint64_t count = 0;
  /// For each place in the line's code where the path divides, how often it went each way. A
  /// condition has two ways: on to the next instruction, and elsewhere. A jump table has one for
  /// each target, by address.
  std::vector<std::vector<std::uint64_t>> branches;

  bool operator==(const LineCoverage&) const = default;
};

struct FunctionCoverage {
  std::string name;  // mangled, if the debug information has it so
  unsigned line = 0;
  /// Inlined calls too.
  std::uint64_t calls = 0;

  bool operator==(const FunctionCoverage&) const = default;
};

struct FileCoverage {
  /// Those that have code.
  std::map<unsigned, LineCoverage> lines;
  std::vector<FunctionCoverage> functions;  // by line

  bool operator==(const FileCoverage&) const = default;
};

/// What ran of each source file, and what did not.
struct Coverage {
  std::map<std::string, FileCoverage> files;

  bool operator==(const Coverage&) const = default;
};

}  // namespace srsim
