#pragma once

#include <functional>
#include <nlohmann/json.hpp>
#include <optional>

#include "srsim/cli/json/json.hpp"

/// No value is null.
template <typename Value>
struct nlohmann::adl_serializer<std::optional<Value>> {
  static void to_json(ordered_json& json, const std::optional<Value>& value) {
    json = value ? ordered_json(*value) : ordered_json();
  }
};

namespace srsim::cli {

/// An object from pairs of a name and a value. It appends, where `json[name]` would search all the
/// members so far, and a guest may print thousands of metrics.
template <typename Pairs, typename Convert = std::identity>
Json json_object(const Pairs& pairs, Convert convert = {}) {
  Json::object_t members;
  members.reserve(pairs.size());
  for (const auto& [name, value] : pairs) {
    members.emplace_back(name, convert(value));
  }
  return members;
}

}  // namespace srsim::cli
