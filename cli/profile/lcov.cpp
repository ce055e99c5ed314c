#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "srsim/cli/profile/writers.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

/// The format ends a name at a comma, and tells the functions of a file apart by name alone.
std::string function_records(const FileCoverage& file) {
  std::string places;
  std::string counts;
  std::set<std::string> names;
  std::size_t called = 0;
  for (const FunctionCoverage& function : file.functions) {
    std::string name = printable(function.name);
    std::ranges::replace(name, ',', ';');
    while (!names.insert(name).second) {
      name += fmt::format(".{}", function.line);
    }
    places += fmt::format("FN:{},{}\n", function.line, name);
    counts += fmt::format("FNDA:{},{}\n", function.calls, name);
    called += function.calls != 0 ? 1 : 0;
  }
  return fmt::format("{}{}FNF:{}\nFNH:{}\n", places, counts, names.size(), called);
}

bool was_reached(const std::vector<std::uint64_t>& ways) {
  return std::ranges::any_of(ways, [](std::uint64_t count) { return count != 0; });
}

std::string branch_records(const FileCoverage& file) {
  std::string text;
  std::size_t found = 0;
  std::size_t taken = 0;
  for (const auto& [number, line] : file.lines) {
    // lcov 2 refuses '-' for all the branches of a line that has run.
    if (line.count != 0 && std::ranges::none_of(line.branches, was_reached)) {
      continue;
    }
    for (std::size_t block = 0; block < line.branches.size(); ++block) {
      const std::vector<std::uint64_t>& ways = line.branches[block];
      const bool is_reached = was_reached(ways);
      for (std::size_t way = 0; way < ways.size(); ++way) {
        text += fmt::format("BRDA:{},{},{},{}\n", number, block, way,
                            is_reached ? std::to_string(ways[way]) : "-");
        taken += ways[way] != 0 ? 1 : 0;
      }
      found += ways.size();
    }
  }
  return fmt::format("{}BRF:{}\nBRH:{}\n", text, found, taken);
}

std::string line_records(const FileCoverage& file) {
  std::string text;
  std::size_t run = 0;
  for (const auto& [number, line] : file.lines) {
    text += fmt::format("DA:{},{}\n", number, line.count);
    run += line.count != 0 ? 1 : 0;
  }
  return fmt::format("{}LF:{}\nLH:{}\n", text, file.lines.size(), run);
}

}  // namespace

std::string drop_absent_sources(Coverage& coverage) {
  std::vector<std::string> absent;
  for (const auto& [name, file] : coverage.files) {
    if (std::error_code ignored; !std::filesystem::is_regular_file(name, ignored)) {
      absent.push_back(name);
    }
  }
  if (absent.empty()) {
    return "";
  }
  if (absent.size() == coverage.files.size()) {
    return "no source file of the coverage can be found here, such as " + absent.front() +
           "; the program was built elsewhere, or only its libraries were built with -g";
  }
  for (const std::string& name : absent) {
    coverage.files.erase(name);
  }
  return fmt::format("the coverage leaves out {} that cannot be found here, such as {}",
                     counted(absent.size(), "source file"), absent.front());
}

std::string lcov_text(const Coverage& coverage) {
  std::string text;
  for (const auto& [name, file] : coverage.files) {
    text += fmt::format("TN:\nSF:{}\n{}{}{}end_of_record\n", printable(name),
                        function_records(file), branch_records(file), line_records(file));
  }
  return text;
}

}  // namespace srsim::cli
