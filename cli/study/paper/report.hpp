#pragma once

#include <functional>
#include <string>
#include <vector>

#include "srsim/cli/page/page.hpp"
#include "srsim/cli/study/lab.hpp"

namespace srsim::cli::study {

/// The study as it is written, for a page and for a terminal.
class Report {
 public:
  void section(const std::string& title);
  void subsection(const std::string& title);
  void paragraph(const std::string& text);
  void bullets(const std::vector<std::string>& items);
  void commands(const std::vector<std::string>& lines);
  void table(const Table& table, const std::string& caption);
  template <class Plot>
  void figure(const Plot& plot, const std::string& caption = {}) {
    parts_.emplace_back([=](Page& page) { page.figure(plot, caption); });
  }
  /// On the page it goes to the head of its section, after those that are there.
  void finding(const std::string& text);

  void write(Page& page) const;
  /// The findings and the tables, for a terminal.
  std::string text() const;

 private:
  std::vector<std::function<void(Page&)>> parts_;
  std::ptrdiff_t next_finding_at_ = 0;
  std::vector<std::string> findings_;
  std::string tables_;
};

/// The mean over `readings` of the metrics NAME_at_INDEX, with one standard deviation as the
/// spread.
Series mean_curve(std::string title, const Readings& readings, const std::string& name);

double root_mean_square(const std::vector<double>& values);

}  // namespace srsim::cli::study
