#include "srsim/cli/text/table.hpp"

#include <algorithm>

#include "srsim/base/text.hpp"
#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/strings.hpp"

namespace srsim::cli {
namespace {

constexpr std::string_view kGutter = "  ";

std::string trimmed_line(const std::vector<std::string>& cells) {
  std::string line = join(cells, kGutter);
  line.erase(line.find_last_not_of(' ') + 1);
  return line + "\n";
}

std::string row_line(const Table& table, const std::vector<std::size_t>& widths,
                     const std::vector<std::string>& row) {
  std::vector<std::string> cells;
  for (std::size_t i = 0; i < std::min(row.size(), widths.size()); ++i) {
    const auto pad = table.columns[i].align == Align::kLeft ? pad_right : pad_left;
    cells.push_back(pad(printable(row[i]), widths[i]));
  }
  return trimmed_line(cells);
}

/// Widens the columns under any title that would not fit.
std::string group_line(const Table& table, std::vector<std::size_t>& widths) {
  std::vector<std::string> cells;
  for (std::size_t first = 0, end = 0; first < widths.size(); first = end) {
    const Column& column = table.columns[first];
    std::size_t span = widths[first];
    for (end = first + 1; end < widths.size() && table.columns[end].group == column.group; ++end) {
      span += kGutter.size() + widths[end];
    }
    const auto pad = column.align == Align::kLeft ? pad_right : pad_left;
    cells.push_back(pad(printable(column.group), span));
    widths[first] += text_width(cells.back()) - span;
  }
  const std::string line = trimmed_line(cells);
  return line == "\n" ? "" : line;
}

}  // namespace

std::string to_text(const Table& table) {
  std::vector<std::string> titles;
  std::vector<std::size_t> widths;
  for (const Column& column : table.columns) {
    titles.push_back(column.title);
    widths.push_back(text_width(printable(column.title)));
  }
  for (const auto& row : table.rows) {
    for (std::size_t i = 0; i < std::min(row.size(), widths.size()); ++i) {
      widths[i] = std::max(widths[i], text_width(printable(row[i])));
    }
  }
  std::string text = group_line(table, widths);
  if (!join(titles, "").empty()) {
    std::vector<std::string> rule(widths.size());
    std::ranges::transform(widths, rule.begin(), [](std::size_t n) { return std::string(n, '-'); });
    text += row_line(table, widths, titles) + trimmed_line(rule);
  }
  for (const auto& row : table.rows) {
    text += row_line(table, widths, row);
  }
  return text;
}

std::string to_csv(const Table& table) {
  std::vector<std::string> titles;
  titles.reserve(table.columns.size());
  for (const Column& column : table.columns) {
    titles.push_back(column.title);
  }
  std::string text = csv_line(titles);
  for (std::vector<std::string> row : table.rows) {
    if (!row.empty()) {
      row.resize(titles.size());
      text += csv_line(row);
    }
  }
  return text;
}

}  // namespace srsim::cli
