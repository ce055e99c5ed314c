#include "srsim/cli/page/page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/strings.hpp"
#include "srsim/isa/version.hpp"

namespace srsim::cli {
namespace {

constexpr std::string_view kHead = R"(<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { margin: 0 auto; max-width: 56rem; padding: 1rem 1rem 3rem; color: #1f2328; background: #fff;
       font: 16px/1.5 system-ui, Helvetica, Arial, sans-serif; overflow-wrap: anywhere; }
h1 { font-size: 1.7rem; line-height: 1.25; }
h2 { font-size: 1.3rem; margin-top: 2.5rem; border-bottom: 1px solid #d1d9e0; }
h3 { font-size: 1.05rem; margin-top: 1.8rem; }
a { color: #0969da; }
.notice { padding: .5rem .8rem; border-left: 4px solid #e69f00; background: #fff8e5; }
pre { padding: .6rem .8rem; background: #f6f8fa; font-size: .82rem; overflow-x: auto; }
dl { display: grid; grid-template-columns: fit-content(40%) 1fr; gap: .15rem 1.2rem; font-size: .9rem; }
dd { margin: 0; }
dt, figcaption, footer { color: #59636e; }
figure { margin: 1.4rem 0; break-inside: avoid; }
figcaption, footer { margin-top: .4rem; font-size: .87rem; }
footer { margin-top: 3rem; }
svg { display: block; max-width: 100%; height: auto; }
.scroll { overflow-x: auto;
          background: linear-gradient(to left, #fff 50%, #fff0) right / 40px 100% no-repeat local,
                      linear-gradient(to left, #0003, #0000) right / 12px 100% no-repeat; }
table { border-collapse: collapse; font-size: .87rem; font-variant-numeric: tabular-nums;
        overflow-wrap: normal; }
th, td { padding: .25rem .6rem; text-align: left; vertical-align: top; }
th { vertical-align: bottom; }
thead tr:last-child, tr.gap { border-bottom: 1px solid #8c959f; }
tbody tr { border-bottom: 1px solid #e4e7eb; }
tr.gap td { padding: .2rem; }
th.group { text-align: center; border-bottom: 1px solid #d1d9e0; }
.right { text-align: right; }
td.right, td.short, .arrow { white-space: nowrap; }
td.long { min-width: 12rem; overflow-wrap: anywhere; }
.narrow { display: none; }
@media (max-width: 620px) {
  .wide { display: none; }
  .narrow { display: block; }
  table { font-size: .76rem; }
  th, td { padding: .25rem .3rem; }
  td.short { white-space: normal; }
  td.long { min-width: 8rem; }
}
</style>
)";

constexpr std::size_t kLongestUnbrokenCell = 28;

std::string element(std::string_view tag, std::string_view text, std::string_view attributes = {}) {
  return fmt::format("<{0}{1}{2}>{3}</{0}>", tag, attributes.empty() ? "" : " ", attributes,
                     escape_html(text));
}

std::string figure_element(const std::string& content, std::string_view caption) {
  return "<figure>" + content + (caption.empty() ? "" : element("figcaption", caption)) +
         "</figure>\n";
}

std::string table_head(const std::vector<Column>& columns) {
  std::string groups;
  for (std::size_t first = 0, end = 0; first < columns.size(); first = end) {
    const std::string& group = columns[first].group;
    while (end < columns.size() && columns[end].group == group) {
      ++end;
    }
    groups += element(
        "th", group,
        fmt::format(R"(colspan="{}"{})", end - first, group.empty() ? "" : R"( class="group")"));
  }
  std::string titles;
  for (const Column& column : columns) {
    titles += element("th", column.title, column.align == Align::kRight ? R"(class="right")" : "");
  }
  const bool grouped = !std::ranges::all_of(columns, &std::string::empty, &Column::group);
  return "<thead>" + (grouped ? "<tr>" + groups + "</tr>" : "") + "<tr>" + titles +
         "</tr></thead>\n";
}

/// A browser would break a line inside "->".
std::string with_whole_arrows(std::string html) {
  constexpr std::string_view kArrow = "-&gt;";
  constexpr std::string_view kWhole = R"(<span class="arrow">-&gt;</span>)";
  for (std::size_t at = html.find(kArrow); at != std::string::npos;
       at = html.find(kArrow, at + kWhole.size())) {
    html.replace(at, kArrow.size(), kWhole);
  }
  return html;
}

std::string table_row(const std::vector<Column>& columns, std::vector<std::string> row) {
  if (row.empty()) {
    return fmt::format("<tr class=\"gap\"><td colspan=\"{}\"></td></tr>\n", columns.size());
  }
  row.resize(columns.size());
  std::string cells;
  for (std::size_t i = 0; i < row.size(); ++i) {
    cells += element("td", row[i],
                     columns[i].align == Align::kRight           ? R"(class="right")"
                     : text_width(row[i]) > kLongestUnbrokenCell ? R"(class="long")"
                                                                 : R"(class="short")");
  }
  return "<tr>" + with_whole_arrows(cells) + "</tr>\n";
}

}  // namespace

Page::Page(std::string title) : title_(std::move(title)) {}

void Page::section(std::string_view title) {
  if (sections_.empty()) {
    contents_at_ = body_.size();
  }
  sections_.emplace_back(title);
  body_ += element("h2", title, fmt::format(R"(id="section-{}")", sections_.size())) + "\n";
}

void Page::subsection(std::string_view title) { body_ += element("h3", title) + "\n"; }

void Page::paragraph(std::string_view text) { body_ += element("p", text) + "\n"; }

void Page::notice(std::string_view text) {
  body_ += element("p", text, R"(class="notice")") + "\n";
}

void Page::bullets(const std::vector<std::string>& items) {
  body_ += "<ul>";
  for (const std::string& item : items) {
    body_ += element("li", item);
  }
  body_ += "</ul>\n";
}

void Page::facts(const std::vector<std::pair<std::string, std::string>>& entries) {
  body_ += "<dl>";
  for (const auto& [name, value] : entries) {
    body_ += element("dt", name) + element("dd", value);
  }
  body_ += "</dl>\n";
}

void Page::code(std::string_view text) {
  std::vector<std::string> lines = split(text, '\n');
  std::ranges::transform(lines, lines.begin(), escape_html);
  body_ += "<pre>" + join(lines, "\n") + "</pre>\n";
}

void Page::table(const Table& table, std::string_view caption) {
  std::string rows;
  for (const auto& row : table.rows) {
    rows += table_row(table.columns, row);
  }
  body_ += figure_element(R"(<div class="scroll"><table>)" + table_head(table.columns) + "<tbody>" +
                              rows + "</tbody></table></div>",
                          caption);
}

void Page::figure(const LinePlot& plot, std::string_view caption) {
  add_figure(to_svg(plot, kWidePlot), to_svg(plot, kNarrowPlot), caption);
}

void Page::figure(const BarChart& chart, std::string_view caption) {
  add_figure(to_svg(chart, kWidePlot), to_svg(chart, kNarrowPlot), caption);
}

void Page::add_figure(const std::string& wide, const std::string& narrow,
                      std::string_view caption) {
  body_ += figure_element(
      R"(<div class="wide">)" + wide + R"(</div><div class="narrow">)" + narrow + "</div>",
      caption);
}

std::string Page::html() const {
  std::string body = body_;
  if (sections_.size() > 2) {
    std::string links;
    for (std::size_t i = 0; i < sections_.size(); ++i) {
      links += "<li>" + element("a", sections_[i], fmt::format(R"(href="#section-{}")", i + 1)) +
               "</li>";
    }
    body.insert(contents_at_, "<nav><ol>" + links + "</ol></nav>\n");
  }
  return fmt::format("{}{}\n</head>\n<body>\n{}\n{}{}\n</body>\n</html>\n", kHead,
                     element("title", title_), element("h1", title_), body,
                     element("footer", fmt::format("Written by srsim {}.", version())));
}

}  // namespace srsim::cli
