#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/base/number.hpp"

namespace srsim::maps {

/// One of the layers that make a map: a file, a built-in map, or a `--set`.
struct Source {
  std::string name;
  /// What its relative paths start from. Nothing if it may name no file.
  std::optional<std::filesystem::path> folder;
  /// Higher for a layer that overrides another, and above 0 for a `--set`.
  int rank = 0;
};

/// A YAML value that remembers where it was written, so that it can be blamed after any merging.
struct YamlNode {
  enum class Kind { kEmpty, kScalar, kList, kTable };

  Kind kind = Kind::kEmpty;
  std::shared_ptr<const Source> source{};
  int line = 0;  // 0 for a `--set`
  /// Within a table: the key as written, and folded.
  std::string key{};
  std::string id{};
  std::string text{};
  std::vector<YamlNode> children{};

  std::string place() const;
  [[noreturn]] void fail(const std::string& cause) const;

  const YamlNode* find(std::string_view folded_key) const;
  YamlNode* find(std::string_view folded_key);
  /// The rest throw Error if the value is not of the kind that they need.
  const YamlNode& require(std::string_view folded_key, const std::string& owner) const;
  const std::string& scalar() const;
  /// An empty value counts as an empty table.
  const std::vector<YamlNode>& table() const;
  std::uint64_t number(Unit unit, std::uint64_t least, std::uint64_t most) const;
  bool boolean() const;
  /// `advice` follows the message if no known key is near.
  void allow_keys(const std::vector<std::string>& known, const std::string& key_kind,
                  const std::string& advice = "") const;
  /// The scalar as the path of a regular file, from the file in which it stands.
  std::filesystem::path path() const;
};

/// The one that was written last: the likelier cause of a conflict between the two.
const YamlNode& later(const YamlNode& a, const YamlNode& b);

/// Throws Error for bad YAML, a duplicate key, or a document past the limits.
YamlNode parse_yaml(std::string_view bytes, const std::shared_ptr<const Source>& source);

}  // namespace srsim::maps
