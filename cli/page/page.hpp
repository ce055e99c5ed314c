#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "srsim/cli/page/plot.hpp"
#include "srsim/cli/text/table.hpp"

namespace srsim::cli {

/// One self-contained HTML page with no script, built from the top down. Every argument is plain
/// text: nothing that is passed in can become markup.
class Page {
 public:
  explicit Page(std::string title);

  /// A page with several sections lists them before the first.
  void section(std::string_view title);
  void subsection(std::string_view title);
  void paragraph(std::string_view text);
  /// A paragraph that stands out: a caveat, or something that is missing.
  void notice(std::string_view text);
  void bullets(const std::vector<std::string>& items);
  /// Names with their values.
  void facts(const std::vector<std::pair<std::string, std::string>>& entries);
  /// A command, or lines of output.
  void code(std::string_view text);
  void table(const Table& table, std::string_view caption = {});
  void figure(const LinePlot& plot, std::string_view caption = {});
  void figure(const BarChart& chart, std::string_view caption = {});

  std::string html() const;

 private:
  void add_figure(const std::string& wide, const std::string& narrow, std::string_view caption);

  std::string title_;
  std::string body_;
  std::vector<std::string> sections_;
  std::size_t contents_at_ = 0;
};

}  // namespace srsim::cli
