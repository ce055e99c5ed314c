#include "srsim/cli/report/result_files.hpp"

#include "srsim/cli/compare/tables.hpp"
#include "srsim/cli/io/console.hpp"
#include "srsim/cli/results/run_json.hpp"
#include "srsim/cli/sweep/writers.hpp"

namespace srsim::cli {

void ResultFiles::declare(Usage& usage, bool with_json_lines) {
  std::vector<Option> options = {
      text_option("--json", "F", "Write every run and the figures as one JSON object", json_.path),
      text_option("--csv", "F", "Write the figures, unrounded", csv_.path),
      text_option("--html", "F", "Write one self-contained page, with plots", html_.path)};
  if (with_json_lines) {
    options.insert(
        options.begin(),
        text_option("--jsonl", "F",
                    "Write JSON Lines: a line for each run, and for each setting's statistics",
                    lines_.path));
  }
  usage.add_options("Files ('-' is standard output)", options);
}

void ResultFiles::create(FileSet& files) {
  for (Output* output : {&json_, &lines_, &csv_, &html_}) {
    output->file = files.create(output->path);
  }
}

std::string ResultFiles::journal_path() const {
  return lines_.file && lines_.file->is_regular_file() ? lines_.path : "";
}

void ResultFiles::write(const Comparison& comparison) {
  if (json_.file) {
    json_.file->commit(comparison_document(comparison));
  }
  if (lines_.file) {
    for (const RunRecord& run : comparison.runs) {
      lines_.file->write(run_line(run));
    }
    lines_.file->commit();
  }
  if (csv_.file) {
    csv_.file->commit(comparison_csv(comparison));
  }
}

void ResultFiles::write(const Sweep& sweep, const SweepSummary& summary) {
  if (lines_.file) {
    write_sweep_lines(*lines_.file, sweep, &summary);
  }
  if (json_.file) {
    write_sweep_json(*json_.file, sweep, summary);
  }
  if (csv_.file) {
    csv_.file->commit(sweep_csv(sweep, summary));
  }
}

void ResultFiles::write_page(const std::string& title, const std::function<void(Page&)>& fill) {
  if (html_.file) {
    Page page(title);
    fill(page);
    html_.file->commit(page.html());
  }
}

void print_result(const FileSet& files, const std::string& text) {
  (files.uses_standard_output() ? print_error : print)(text);
}

}  // namespace srsim::cli
