#include "srsim/cli/json/parsed_json.hpp"

#include <algorithm>
#include <cmath>

#include "srsim/base/error.hpp"
#include "srsim/cli/json/tree.hpp"
#include "srsim/cli/text/numbers.hpp"

namespace srsim::cli {
namespace {

/// `kind` is what the message calls the type.
template <typename Value>
const Value& value_as(const ParsedJson& json, std::string_view kind) {
  const Value* value = json.tree().get_ptr<const Value*>();
  if (value == nullptr) {
    json.reject(kind);
  }
  return *value;
}

}  // namespace

struct ParsedJson::Document {
  Json root;
  std::string place;
};

ParsedJson::ParsedJson(std::string_view text, const std::string& place)
    : document_(std::make_shared<const Document>(Document{parse_json(text, place), place})),
      value_(&document_->root) {}

const std::string& ParsedJson::place() const { return document_->place; }

ParsedJson ParsedJson::child(const Json& value, std::string_view key) const {
  ParsedJson result = *this;
  result.value_ = &value;
  result.key_ = key;
  return result;
}

void ParsedJson::reject(std::string_view expected) const {
  throw Error(place(),
              (key_.empty() ? "a value" : "'" + key() + "'") + " is not " + std::string(expected));
}

std::optional<ParsedJson> ParsedJson::find(std::string_view key) const {
  for (const auto& [name, value] : value_as<Json::object_t>(*this, "an object")) {
    if (name == key) {
      return value.is_null() ? std::nullopt : std::optional(child(value, name));
    }
  }
  return std::nullopt;
}

ParsedJson ParsedJson::operator[](std::string_view key) const {
  std::optional<ParsedJson> member = find(key);
  if (!member) {
    throw Error(place(), "'" + std::string(key) + "' is missing" +
                             (key_.empty() ? "" : " from '" + std::string(key_) + "'"));
  }
  return std::move(*member);
}

std::vector<ParsedJson> ParsedJson::elements() const {
  std::vector<ParsedJson> children;
  for (const Json& value : value_as<Json::array_t>(*this, "a list")) {
    children.push_back(child(value, ""));
  }
  return children;
}

std::vector<ParsedJson> ParsedJson::members() const {
  std::vector<ParsedJson> children;
  for (const auto& [name, value] : value_as<Json::object_t>(*this, "an object")) {
    children.push_back(child(value, name));
  }
  return children;
}

std::string ParsedJson::text() const { return value_as<std::string>(*this, "a string"); }

std::vector<std::string> ParsedJson::texts() const {
  std::vector<std::string> result;
  std::ranges::transform(elements(), std::back_inserter(result), &ParsedJson::text);
  return result;
}

std::uint64_t ParsedJson::count() const {
  if (tree().is_number_unsigned()) {
    return tree().get<std::uint64_t>();
  }
  // Another tool may have written 5 as 5.0, and a number too large for that is no longer exact.
  constexpr double kTooLarge = 1e16;
  const double value = tree().is_number() ? tree().get<double>() : -1;
  if (value < 0 || value >= kTooLarge || value != std::floor(value)) {
    reject("a whole number");
  }
  return static_cast<std::uint64_t>(value);
}

double ParsedJson::real() const {
  if (tree().is_number()) {
    return tree().get<double>();
  }
  const std::optional<double> value = parse_real(value_as<std::string>(*this, "a number"));
  if (!value || std::isfinite(*value)) {
    reject("a number");
  }
  return *value;
}

std::string ParsedJson::text_or_empty(std::string_view key) const {
  const auto member = find(key);
  return member ? member->text() : "";
}

std::vector<std::string> ParsedJson::texts_or_empty(std::string_view key) const {
  const auto member = find(key);
  return member ? member->texts() : std::vector<std::string>();
}

std::optional<std::uint64_t> ParsedJson::optional_count(std::string_view key) const {
  const auto member = find(key);
  return member ? std::optional(member->count()) : std::nullopt;
}

std::vector<ParsedJson> ParsedJson::elements_or_empty(std::string_view key) const {
  const auto member = find(key);
  return member ? member->elements() : std::vector<ParsedJson>();
}

std::vector<ParsedJson> ParsedJson::members_or_empty(std::string_view key) const {
  const auto member = find(key);
  return member ? member->members() : std::vector<ParsedJson>();
}

}  // namespace srsim::cli
