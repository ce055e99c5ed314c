#pragma once

#include <concepts>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace srsim::cli {

/// A JSON value whose objects keep their order. It keeps the JSON library, which is slow to
/// compile, in one file, and its errors name the file and the key.
class Json {
 public:
  enum class Type { kNull, kBoolean, kNumber, kString, kArray, kObject };

  Json() = default;
  Json(std::string_view text) : type_(Type::kString), text_(text) {}
  Json(const std::string& text) : Json(std::string_view(text)) {}
  Json(const char* text) : Json(std::string_view(text)) {}
  Json(const std::vector<std::string>& texts);
  Json(bool truth) : type_(Type::kBoolean), text_(truth ? "true" : "false") {}
  template <std::integral Integer>
  Json(Integer number) : type_(Type::kNumber), text_(std::to_string(number)) {}
  /// JSON has no NaN or infinity: they become the strings "nan", "inf" and "-inf".
  Json(double number);
  template <typename Value>
  Json(const std::optional<Value>& value) : Json(value ? Json(*value) : Json()) {}

  static Json array() { return {Type::kArray, ""}; }
  static Json object() { return {Type::kObject, ""}; }
  /// Throws Error at `place`, as the accessors below do for a value that is missing or wrong.
  static Json parse(std::string_view text, const std::string& place);

  /// These return the container, so that calls chain.
  Json& push(Json value);
  Json& set(std::string_view key, Json value);

  /// On one line, or indented. Both end with a newline.
  std::string line() const;
  std::string pretty() const;

  Type type() const { return type_; }
  bool is_null() const { return type_ == Type::kNull; }
  /// Its key in the object that holds it.
  const std::string& key() const { return key_; }
  const std::string& place() const { return place_; }

  /// Null if there is no such member, or it is null.
  const Json* find(std::string_view key) const;
  const Json& operator[](std::string_view key) const;
  const std::vector<Json>& elements() const;
  const std::vector<Json>& members() const;
  const std::string& text() const;
  std::vector<std::string> texts() const;
  std::uint64_t count() const;
  double real() const;

  /// For keys that a result may lack.
  std::string text_or_empty(std::string_view key) const;
  std::vector<std::string> texts_or_empty(std::string_view key) const;
  std::optional<std::uint64_t> optional_count(std::string_view key) const;
  const std::vector<Json>& elements_or_empty(std::string_view key) const;
  const std::vector<Json>& members_or_empty(std::string_view key) const;

  [[noreturn]] void reject(std::string_view expected) const;

 private:
  class Builder;

  Json(Type type, std::string text) : type_(type), text_(std::move(text)) {}
  void write(std::string& out, int depth) const;

  Type type_ = Type::kNull;
  std::string text_;  // a string's content, or another scalar as it is written
  std::vector<Json> children_;
  std::string key_;
  std::string place_;  // of a value that was parsed
};

}  // namespace srsim::cli
