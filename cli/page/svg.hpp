#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace srsim::cli {

/// In pixels, from the top left.
struct Spot {
  double x = 0;
  double y = 0;
};

enum class Anchor { kStart, kMiddle, kEnd };

struct Pen {
  std::string_view colour;
  double width = 1;
  bool dashed = false;
  bool pale = false;
};

inline constexpr double kLineHeight = 15;
inline constexpr double kPlotMargin = 8;
inline constexpr std::string_view kInk = "#1f2328";
inline constexpr std::string_view kMutedInk = "#59636e";
inline constexpr Pen kGridPen{"#e4e7eb"};
inline constexpr Pen kAxisPen{"#8c959f"};
inline constexpr Pen kGuidePen{kMutedInk, 1, true};

std::string_view palette_colour(std::size_t index);
/// An estimate on the wide side: the reader's browser chooses the font.
double text_pixels(std::string_view text);

/// A drawing of fixed width that grows downward. Text that is passed in stays text.
class Svg {
 public:
  explicit Svg(int width) : width_(width) {}

  double width() const { return width_; }

  void line(const std::vector<Spot>& spots, const Pen& pen);
  /// A pale area.
  void shade(const std::vector<Spot>& outline, std::string_view colour);
  void box(Spot corner, Spot opposite, std::string_view colour);
  /// Shapes differ so that series can be told apart without their colours. `rim` is the width
  /// of the outline.
  void marker(Spot centre, std::size_t shape, std::string_view colour, bool hollow, double rim,
              std::string_view tooltip = {});
  /// One line, centred vertically on `spot`, on white, so that earlier lines do not cross it.
  void text(Spot spot, std::string_view text, Anchor anchor, std::string_view colour = kMutedInk);
  /// Wraps to `room` pixels. `top` is the first line's upper edge. Returns the last one's lower.
  double paragraph(Spot top, double room, std::string_view text, Anchor anchor = Anchor::kStart,
                   std::string_view colour = kMutedInk);

  /// Returns the y below it.
  double title(std::string_view text);
  /// Writes the names from `top` on, moves `top` below them, and returns where each one's key goes.
  /// An empty name takes no room.
  std::vector<Spot> legend(const std::vector<std::string>& names, double& top);
  /// Says that `count` values are not drawn, if there are any. Returns the y below it.
  double omission_note(double top, std::size_t count);

  std::string document(double height) const;

 private:
  double width_;
  std::string title_;
  std::string body_;
};

}  // namespace srsim::cli
