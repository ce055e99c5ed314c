#pragma once

#include <gmock/gmock.h>

#include <chrono>
#include <functional>
#include <thread>

#include "srsim/cli/json/parsed_json.hpp"
#include "srsim/cli/text/strings.hpp"
#include "support/paths.hpp"
#include "support/process.hpp"

namespace srsim::cli {

using test::Finished;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;
using Words = std::vector<std::string>;

/// programs/probe.c
inline std::string probe() { return test::binary_dir() / "tests/cli/probe.elf"; }

inline Words lines_of(std::string_view text) {
  Words lines = split(text, '\n');
  lines.pop_back();
  return lines;
}

/// Runs of spaces become one, so that a table's row can be matched whatever its columns' widths.
inline std::string squeezed(std::string_view text) {
  Words words = split(text, ' ');
  std::erase(words, "");
  return join(words, " ");
}

inline Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

/// A test that runs srsim in an empty folder of its own.
class InFolder : public testing::Test {
 protected:
  Finished srsim(const Words& arguments) const {
    return test::run_srsim(arguments, {.directory = folder_});
  }
  /// For a run that must succeed.
  std::string output_of(const Words& arguments) const {
    const Finished run = srsim(arguments);
    EXPECT_EQ(run.status, 0) << run.err;
    return run.out;
  }
  /// For a run that must be refused as bad input.
  std::string refusal_of(const Words& arguments) const {
    const Finished run = srsim(arguments);
    EXPECT_EQ(run.status, 125) << run.err;
    EXPECT_EQ(run.out, "");
    return run.err;
  }
  /// In the script, $0 is srsim and $1 the probe.
  Finished shell(const std::string& script) const {
    return test::run_process({"bash", "-c", script, test::srsim_program(), probe()},
                             {.directory = folder_});
  }
  test::Process start(const Words& arguments) const {
    return test::Process(Words{test::srsim_program()} + arguments, {.directory = folder_});
  }

  std::string read(const std::string& name) const { return test::read_file(folder_ / name); }
  void write(const std::string& name, std::string_view text) const {
    test::write_file(folder_ / name, text);
  }
  ParsedJson read_json(const std::string& name) const { return ParsedJson(read(name), name); }
  Words files() const {
    Words names;
    for (const auto& entry : std::filesystem::directory_iterator(folder_)) {
      names.push_back(entry.path().filename());
    }
    std::ranges::sort(names);
    return names;
  }

  static void wait_until(const std::function<bool()>& condition) {
    for (int tries = 0; !condition(); ++tries) {
      if (tries == 12'000) {
        throw std::runtime_error("what the test waits for does not happen");
      }
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
  }

  const std::filesystem::path folder_ = test::scratch_dir();
};

}  // namespace srsim::cli
