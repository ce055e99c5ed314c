#pragma once

#include <functional>
#include <memory>
#include <string>

#include "srsim/cli/command.hpp"
#include "srsim/cli/io/output_file.hpp"
#include "srsim/cli/report/sections.hpp"

namespace srsim::cli {

/// The --json, --jsonl, --csv and --html of `compare`, `sweep` and `report`.
class ResultFiles {
 public:
  void declare(Usage& usage, bool with_json_lines);
  void create(FileSet& files);

  /// Whether a file other than the page is wanted; and one that holds every run.
  bool wants_data() const { return json_.file || lines_.file || csv_.file; }
  bool keeps_runs() const { return json_.file || lines_.file; }
  /// The --jsonl path, if that is a file which can be read back. Else "".
  std::string journal_path() const;

  void write(const Comparison& comparison);
  void write(const Sweep& sweep, const SweepSummary& summary);
  /// `fill` is called only if a page is wanted.
  void write_page(const std::string& title, const std::function<void(Page&)>& fill);

 private:
  struct Output {
    std::string path;
    std::unique_ptr<OutputFile> file;
  };

  Output json_;
  Output lines_;
  Output csv_;
  Output html_;
};

/// On standard output, or on standard error if one of the files has taken that.
void print_result(const FileSet& files, const std::string& text);

}  // namespace srsim::cli
