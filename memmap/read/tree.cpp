#include "srsim/memmap/read/tree.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "srsim/base/error.hpp"
#include "srsim/base/names.hpp"
#include "srsim/base/number.hpp"
#include "srsim/memmap/read/text.hpp"

namespace srsim::maps {
namespace {

std::string subject_of(const YamlNode& node) {
  return node.key.empty() ? "this entry" : in_quotes(node.key);
}

template <typename Parse>
auto parse_scalar(const YamlNode& node, Parse parse) {
  const std::string& text = node.scalar();
  try {
    return parse(text);
  } catch (const Error& error) {
    node.fail(node.key + ": " + error.cause());
  }
}

}  // namespace

std::string YamlNode::place() const {
  return line == 0 ? source->name : fmt::format("{}:{}", source->name, line);
}

void YamlNode::fail(const std::string& cause) const { throw Error(place(), cause); }

const YamlNode* YamlNode::find(std::string_view folded_key) const {
  const auto found = std::ranges::find(children, folded_key, &YamlNode::id);
  return found == children.end() ? nullptr : &*found;
}

YamlNode* YamlNode::find(std::string_view folded_key) {
  const auto found = std::ranges::find(children, folded_key, &YamlNode::id);
  return found == children.end() ? nullptr : &*found;
}

const YamlNode& YamlNode::require(std::string_view folded_key, const std::string& owner) const {
  const YamlNode* child = find(folded_key);
  if (child == nullptr) {
    fail(fmt::format("{} has no '{}'", owner, folded_key));
  }
  return *child;
}

const std::string& YamlNode::scalar() const {
  if (kind == Kind::kList || kind == Kind::kTable) {
    fail(fmt::format("{} must be one value, not a {}", subject_of(*this),
                     kind == Kind::kList ? "list" : "table"));
  }
  if (kind == Kind::kEmpty) {
    fail(subject_of(*this) + " has no value");
  }
  return text;
}

const std::vector<YamlNode>& YamlNode::table() const {
  if (kind == Kind::kList) {
    fail(subject_of(*this) + " must hold lines of the form 'key: value', with no '-' before them");
  }
  if (kind == Kind::kScalar) {
    fail(fmt::format("{} must hold lines of the form 'key: value', not {}{}", subject_of(*this),
                     in_quotes(text),
                     text.find(':') != std::string::npos ? "; a space must follow each ':'" : ""));
  }
  return children;
}

std::uint64_t YamlNode::number(Unit unit, std::uint64_t least, std::uint64_t most) const {
  return parse_scalar(
      *this, [&](const std::string& value) { return parse_number("", value, unit, least, most); });
}

bool YamlNode::boolean() const {
  return parse_scalar(*this, [](const std::string& value) { return parse_boolean("", value); });
}

void YamlNode::allow_keys(const std::vector<std::string>& known, const std::string& key_kind,
                          const std::string& advice) const {
  for (const YamlNode& child : table()) {
    if (std::ranges::find(known, child.id) == known.end()) {
      if (child.key.find(':') != std::string::npos) {
        child.fail(in_quotes(child.key) + " needs a space after its ':'");
      }
      child.fail(unknown_name_message(key_kind, child.key, known) +
                 (nearest_name(child.key, known).empty() ? advice : ""));
    }
  }
}

std::filesystem::path YamlNode::path() const {
  if (!source->folder) {
    fail(fmt::format("{} names the file {}, but only a map that is a file itself may name one",
                     subject_of(*this), in_quotes(scalar())));
  }
  std::filesystem::path file = *source->folder / scalar();
  // A pipe or a terminal could keep the reader waiting for ever.
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) {
    fail(fmt::format("{}: cannot read {}: {}", key, in_quotes(file.string()),
                     error ? error.message() : "it is not a regular file"));
  }
  return file;
}

const YamlNode& later(const YamlNode& a, const YamlNode& b) {
  return std::pair(a.source->rank, a.line) > std::pair(b.source->rank, b.line) ? a : b;
}

}  // namespace srsim::maps
