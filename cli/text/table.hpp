#pragma once

#include <string>
#include <vector>

namespace srsim::cli {

enum class Align { kLeft, kRight };

struct Column {
  std::string title{};
  Align align = Align::kLeft;
  /// A title above this column and its neighbours of the same group.
  std::string group{};
};

/// Cells are plain text, which each writer escapes. A row may be short. An empty one is a gap.
struct Table {
  std::vector<Column> columns{};
  std::vector<std::vector<std::string>> rows{};
};

/// Aligned for a terminal, with a rule under the titles, if there are any.
std::string to_text(const Table& table);
/// It has no groups and no gaps. Cells beyond the last column are left out.
std::string to_csv(const Table& table);

}  // namespace srsim::cli
