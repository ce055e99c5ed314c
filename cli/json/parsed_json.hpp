#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "srsim/cli/json/json.hpp"

namespace srsim::cli {

/// A value in a parsed document, which it keeps alive. Asked for what is missing or has another
/// type, it throws an Error that names the place and the key, as the library's errors do not.
class ParsedJson {
 public:
  ParsedJson(std::string_view text, const std::string& place);

  const Json& tree() const { return *value_; }
  /// Its key in the object that holds it.
  std::string key() const { return std::string(key_); }
  const std::string& place() const;

  /// Nothing if there is no such member, or it is null.
  std::optional<ParsedJson> find(std::string_view key) const;
  ParsedJson operator[](std::string_view key) const;
  std::vector<ParsedJson> elements() const;
  std::vector<ParsedJson> members() const;
  std::string text() const;
  std::vector<std::string> texts() const;
  std::uint64_t count() const;
  double real() const;

  /// For keys that a result may lack.
  std::string text_or_empty(std::string_view key) const;
  std::vector<std::string> texts_or_empty(std::string_view key) const;
  std::optional<std::uint64_t> optional_count(std::string_view key) const;
  std::vector<ParsedJson> elements_or_empty(std::string_view key) const;
  std::vector<ParsedJson> members_or_empty(std::string_view key) const;

  [[noreturn]] void reject(std::string_view expected) const;

 private:
  struct Document;

  ParsedJson child(const Json& value, std::string_view key) const;

  std::shared_ptr<const Document> document_;
  const Json* value_;
  std::string_view key_;
};

}  // namespace srsim::cli
