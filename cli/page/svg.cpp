#include "srsim/cli/page/svg.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "srsim/cli/text/escape.hpp"
#include "srsim/cli/text/numbers.hpp"
#include "srsim/cli/text/strings.hpp"

namespace srsim::cli {
namespace {

constexpr double kLetterWidth = 7;
constexpr double kKeyWidth = 28;

std::string points_attribute(const std::vector<Spot>& spots) {
  std::string text;
  for (const Spot& spot : spots) {
    text += fmt::format("{}{:.1f},{:.1f}", text.empty() ? "" : " ", spot.x, spot.y);
  }
  return "points=\"" + text + '"';
}

}  // namespace

std::string_view palette_colour(std::size_t index) {
  // Okabe and Ito's colours, which most colour-blind readers can tell apart, less the yellow.
  constexpr std::array<std::string_view, 8> kColours = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                        "#e69f00", "#56b4e9", "#000000", "#999999"};
  return kColours[index % kColours.size()];
}

double text_pixels(std::string_view text) {
  return kLetterWidth * static_cast<double>(text_width(printable(text)));
}

void Svg::line(const std::vector<Spot>& spots, const Pen& pen) {
  body_ += fmt::format(R"(<polyline {} fill="none" stroke="{}" stroke-width="{:g}"{}{}/>)",
                       points_attribute(spots), pen.colour, pen.width,
                       pen.dashed ? R"( stroke-dasharray="5 3")" : "",
                       pen.pale ? R"( stroke-opacity="0.45")" : "");
}

void Svg::shade(const std::vector<Spot>& outline, std::string_view colour) {
  body_ += fmt::format(R"(<polygon {} fill="{}" fill-opacity="0.18"/>)", points_attribute(outline),
                       colour);
}

void Svg::box(Spot corner, Spot opposite, std::string_view colour) {
  body_ += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}"/>)",
                       std::min(corner.x, opposite.x), std::min(corner.y, opposite.y),
                       std::abs(opposite.x - corner.x), std::abs(opposite.y - corner.y), colour);
}

void Svg::marker(Spot centre, std::size_t shape, std::string_view colour, bool hollow, double rim,
                 std::string_view tooltip) {
  constexpr std::array<std::string_view, 4> kOutlines = {
      "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z", "m-2.7-2.7h5.4v5.4h-5.4z", "m0-3.6l3.4 6h-6.8z",
      "m0-3.8l3.8 3.8l-3.8 3.8l-3.8-3.8z"};
  body_ += fmt::format(
      R"(<path d="M{:.1f} {:.1f}{}" fill="{}" stroke="{}" stroke-width="{:g}">{}</path>)", centre.x,
      centre.y, kOutlines[shape % kOutlines.size()], hollow ? "#fff" : colour, colour, rim,
      tooltip.empty() ? "" : "<title>" + escape_html(tooltip) + "</title>");
}

void Svg::text(Spot spot, std::string_view text, Anchor anchor, std::string_view colour) {
  constexpr std::array<std::string_view, 3> kAnchors = {"start", "middle", "end"};
  const double length = text_pixels(text);
  const double left = spot.x - length * static_cast<double>(anchor) / 2;
  box({left - 1, spot.y - 6.5}, {left + length + 1, spot.y + 6.5}, "#fff");
  body_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>)",
                       spot.x, spot.y + 4, kAnchors[static_cast<std::size_t>(anchor)], colour,
                       escape_html(text));
}

double Svg::paragraph(Spot top, double room, std::string_view words, Anchor anchor,
                      std::string_view colour) {
  if (words.empty()) {
    return top.y;
  }
  const auto letters = static_cast<std::size_t>(std::max(room / kLetterWidth + 0.01, 1.0));
  for (const std::string& line : wrap(printable(words), letters)) {
    text({top.x, top.y + kLineHeight / 2}, line, anchor, colour);
    top.y += kLineHeight;
  }
  return top.y;
}

double Svg::title(std::string_view text) {
  title_ = text;
  body_ += R"(<g font-weight="bold" font-size="13">)";
  const double bottom = paragraph({kPlotMargin, kPlotMargin}, 0.92 * (width_ - 2 * kPlotMargin),
                                  text, Anchor::kStart, kInk);
  body_ += "</g>";
  return text.empty() ? bottom : bottom + 6;
}

std::vector<Spot> Svg::legend(const std::vector<std::string>& names, double& top) {
  std::vector<Spot> keys;
  Spot next{kPlotMargin, top};
  for (const std::string& name : names) {
    if (next.x > kPlotMargin && next.x + kKeyWidth + text_pixels(name) > width_ - kPlotMargin) {
      next = {kPlotMargin, top};
    }
    keys.push_back({next.x + kKeyWidth / 2 - 3, next.y + kLineHeight / 2});
    if (!name.empty()) {
      top = 3 + paragraph({next.x + kKeyWidth, next.y}, width_ - kPlotMargin - next.x - kKeyWidth,
                          name, Anchor::kStart, kInk);
      next.x += kKeyWidth + text_pixels(name) + 10;
    }
  }
  return keys;
}

double Svg::omission_note(double top, std::size_t count) {
  return paragraph({kPlotMargin, top}, width_ - 2 * kPlotMargin,
                   count == 0 ? "" : "Not drawn: " + counted(count, "value") + " off the scale.");
}

std::string Svg::document(double height) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(role="img" aria-label="{2}" font-family="Helvetica, Arial, sans-serif" font-size="12" )"
      R"(stroke-linejoin="round"><rect width="{0}" height="{1}" fill="#fff"/>{3}</svg>)"
      "\n",
      width_, std::ceil(height + kPlotMargin), escape_html(title_), body_);
}

}  // namespace srsim::cli
