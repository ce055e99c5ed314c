#include <fmt/core.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <optional>
#include <sstream>

#include "srsim/base/error.hpp"
#include "srsim/base/names.hpp"
#include "srsim/base/text.hpp"
#include "srsim/base/utf8.hpp"
#include "srsim/memmap/limits.hpp"
#include "srsim/memmap/read/text.hpp"
#include "srsim/memmap/read/tree.hpp"

namespace srsim::maps {
namespace {

/// Ends the text as a comment. yaml-cpp 0.7 lets an open quote swallow the rest of the file in
/// silence, and then it shows up in a value.
constexpr std::string_view kEndMark = "#\x7F";

/// Builds the tree from the parser's events, so that each limit holds before memory is spent.
class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(std::shared_ptr<const Source> source, int lines)
      : source_(std::move(source)), last_line_(std::max(lines, 1)) {}

  YamlNode node_at(const YAML::Mark& mark, YamlNode::Kind kind = YamlNode::Kind::kEmpty) const {
    return {.kind = kind, .source = source_, .line = std::clamp(mark.line + 1, 1, last_line_)};
  }
  YamlNode take_root() { return root_ ? std::move(*root_) : node_at({}); }

  void OnDocumentStart(const YAML::Mark& mark) override {
    // The parser makes no progress past a stray comma: it reports empty documents for ever.
    if (mark.pos == document_start_) {
      node_at(mark).fail("this is not valid YAML: a comma or bracket is out of place");
    }
    document_start_ = mark.pos;
    charge(node_at(mark), 0);
  }
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add_leaf(node_at(mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    YamlNode node = node_at(mark, YamlNode::Kind::kScalar);
    if (trimmed(value).ends_with(kEndMark)) {
      node.fail("the quote that opens here is never closed");
    }
    if (value.size() > map_limits::kValueBytes) {
      node.fail(
          fmt::format("a value is longer than the limit of {} bytes", map_limits::kValueBytes));
    }
    if (!is_utf8(value) || value.find('\0') != std::string::npos) {
      node.fail("a value is not UTF-8 text; save the file as UTF-8");
    }
    node.text = trimmed(value);
    add_leaf(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const YamlNode here = node_at(mark);
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) {
      here.fail("a YAML alias stands inside the value that it names");
    }
    charge_tree(found->second, here, open_.size());
    add(found->second, YAML::NullAnchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    open(node_at(mark, YamlNode::Kind::kList), anchor);
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(node_at(mark, YamlNode::Kind::kTable), anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Collection {
    YamlNode node;
    YAML::anchor_t anchor;
    std::optional<YamlNode> key{};
    std::map<std::string, int> key_lines{};
    /// The tables that `<<` names.
    std::vector<YamlNode> merged{};
  };

  void charge(const YamlNode& blamed, std::size_t bytes) {
    bytes_ += bytes;
    if (++values_ > map_limits::kValues || bytes_ > map_limits::kExpandedBytes) {
      blamed.fail(fmt::format(
          "with its YAML aliases expanded, the map is past the limit of {} values or {} MiB",
          map_limits::kValues, map_limits::kExpandedBytes >> 20));
    }
  }

  static void check_depth(const YamlNode& blamed, std::size_t depth) {
    if (depth > map_limits::kNesting) {
      blamed.fail(fmt::format("the nesting is deeper than the limit of {}", map_limits::kNesting));
    }
  }

  void charge_tree(const YamlNode& node, const YamlNode& blamed, std::size_t depth) {
    check_depth(blamed, depth);
    charge(blamed, node.key.size() + node.text.size());
    for (const YamlNode& child : node.children) {
      charge_tree(child, blamed, depth + 1);
    }
  }

  void open(YamlNode node, YAML::anchor_t anchor) {
    check_depth(node, open_.size() + 1);
    charge(node, 0);
    open_.push_back({std::move(node), anchor});
  }

  void close() {
    Collection done = std::move(open_.back());
    open_.pop_back();
    for (const YamlNode& table : done.merged) {
      for (const YamlNode& entry : table.table()) {
        if (done.key_lines.emplace(entry.id, entry.line).second) {
          append(done.node, entry);
        }
      }
    }
    add(std::move(done.node), done.anchor);
  }

  void add_leaf(YamlNode node, YAML::anchor_t anchor) {
    charge(node, node.text.size());
    add(std::move(node), anchor);
  }

  void add(YamlNode node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      set_root(std::move(node));
    } else if (open_.back().node.kind == YamlNode::Kind::kList) {
      append(open_.back().node, std::move(node));
    } else {
      add_to_table(open_.back(), std::move(node));
    }
  }

  void set_root(YamlNode node) {
    if (node.kind == YamlNode::Kind::kEmpty) {
      return;
    }
    if (root_) {
      node.fail("a second YAML document starts here, and a map is only one; check the indentation");
    }
    root_ = std::move(node);
  }

  static void add_to_table(Collection& table, YamlNode node) {
    if (!table.key) {
      if (node.kind != YamlNode::Kind::kScalar) {
        node.fail("a key must be a word");
      }
      table.key = std::move(node);
      return;
    }
    node.key = table.key->text;
    node.id = folded(node.key);
    node.line = table.key->line;
    table.key.reset();
    if (node.key == "<<") {
      const std::vector<YamlNode> tables =
          node.kind == YamlNode::Kind::kList ? node.children : std::vector<YamlNode>{node};
      table.merged.insert(table.merged.end(), tables.begin(), tables.end());
      return;
    }
    const auto [first, is_new] = table.key_lines.emplace(node.id, node.line);
    if (!is_new) {
      node.fail(fmt::format("duplicate key {}: it is already given on line {}", in_quotes(node.key),
                            first->second));
    }
    append(table.node, std::move(node));
  }

  static void append(YamlNode& collection, YamlNode node) {
    if (collection.children.size() == map_limits::kEntriesPerCollection) {
      node.fail(fmt::format("a list or table has more than the limit of {} entries",
                            map_limits::kEntriesPerCollection));
    }
    collection.children.push_back(std::move(node));
  }

  std::shared_ptr<const Source> source_;
  int last_line_;
  std::vector<Collection> open_;
  std::map<YAML::anchor_t, YamlNode> anchors_;
  std::optional<YamlNode> root_;
  int document_start_ = -1;
  std::size_t values_ = 0;
  std::size_t bytes_ = 0;
};

std::string_view line_of(std::string_view text, int number) {
  while (--number > 0) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return trimmed(text.substr(0, text.find('\n')));
}

std::string syntax_advice(const std::string& message) {
  const bool is_layout =
      message == YAML::ErrorMsg::END_OF_MAP || message == YAML::ErrorMsg::END_OF_SEQ ||
      message == YAML::ErrorMsg::MAP_VALUE || message == YAML::ErrorMsg::BLOCK_ENTRY;
  return is_layout ? "; check the indentation, and that a space follows each ':' and '-'" : "";
}

}  // namespace

YamlNode parse_yaml(std::string_view bytes, const std::shared_ptr<const Source>& source) {
  const std::string text = decode_text(bytes, source->name);
  if (trimmed(text).starts_with("<?xml")) {
    throw Error(source->name, "this is XML, not a map; a map can name an SVD file with 'svd:'");
  }
  std::istringstream stream(fmt::format("{}{}\n", text, kEndMark));
  TreeBuilder builder(source, static_cast<int>(std::ranges::count(text, '\n')));
  try {
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& error) {
    const YamlNode here = builder.node_at(error.mark);
    here.fail(fmt::format("this is not valid YAML: {} at {}{}", error.msg,
                          in_quotes(line_of(text, here.line)), syntax_advice(error.msg)));
  }
  return builder.take_root();
}

}  // namespace srsim::maps
