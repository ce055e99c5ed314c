#include "srsim/cli/study/paper/report.hpp"

#include <cmath>

#include "srsim/base/text.hpp"
#include "srsim/cli/batch/statistics.hpp"
#include "srsim/cli/study/verdict.hpp"
#include "srsim/cli/text/strings.hpp"

namespace srsim::cli::study {

void Report::section(const std::string& title) {
  parts_.emplace_back([=](Page& page) { page.section(title); });
  next_finding_at_ = std::ssize(parts_);
}

void Report::subsection(const std::string& title) {
  parts_.emplace_back([=](Page& page) { page.subsection(title); });
}

void Report::paragraph(const std::string& text) {
  parts_.emplace_back([=](Page& page) { page.paragraph(text); });
}

void Report::bullets(const std::vector<std::string>& items) {
  parts_.emplace_back([=](Page& page) { page.bullets(items); });
}

void Report::commands(const std::vector<std::string>& lines) {
  parts_.emplace_back([=](Page& page) { page.code(join(lines, "\n")); });
}

void Report::table(const Table& table, const std::string& caption) {
  parts_.emplace_back([=](Page& page) { page.table(table, caption); });
  tables_ += "\n" + paragraph_text(caption) + "\n" + to_text(table);
}

void Report::finding(const std::string& text) {
  findings_.push_back(text);
  parts_.emplace(parts_.begin() + next_finding_at_++, [=](Page& page) { page.paragraph(text); });
}

void Report::write(Page& page) const {
  for (const auto& part : parts_) {
    part(page);
  }
}

std::string Report::text() const { return "Findings\n" + bullet_text(findings_) + tables_; }

Series mean_curve(std::string title, const Readings& readings, const std::string& name) {
  std::map<double, std::vector<double>> samples;
  for (const Reading* reading : readings) {
    for (const auto& [x, y] : reading->curve(name)) {
      samples[x].push_back(y);
    }
  }
  Series series{.name = std::move(title), .spread = Spread::kBand};
  for (const auto& [x, values] : samples) {
    const Statistics sample = summarize(values);
    series.points.push_back({x, sample.mean, sample.count > 1 ? sample.deviation : 0});
  }
  return series;
}

double root_mean_square(const std::vector<double>& values) {
  double sum = 0;
  for (const double value : values) {
    sum += value * value;
  }
  return std::sqrt(sum / static_cast<double>(values.size()));
}

}  // namespace srsim::cli::study
