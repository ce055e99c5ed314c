#include "srsim/cli/command.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "srsim/base/error.hpp"
#include "srsim/base/number.hpp"
#include "srsim/base/text.hpp"

namespace srsim::cli {
namespace {

std::string long_name(const std::string& names) { return split(names, ',').back(); }

}  // namespace

Option Option::required() && {
  is_required = true;
  return std::move(*this);
}

Option Option::under(std::string title) && {
  heading = std::move(title);
  return std::move(*this);
}

void Usage::add_options(const std::string& heading, std::vector<Option> more) {
  for (Option& option : more) {
    options.push_back(std::move(option).under(heading));
  }
}

Option flag(std::string names, std::string help, bool& target) {
  return {std::move(names), "", std::move(help), [&target](const std::string&) { target = true; }};
}

Option text_option(std::string names, std::string value_name, std::string help,
                   std::string& target) {
  auto take = [&target, name = long_name(names)](const std::string& value) {
    if (value.empty()) {
      throw Error(name, "the value is empty");
    }
    if (value.starts_with("--")) {
      throw Error(name, "it needs a value, and '" + value + "' looks like an option");
    }
    target = value;
  };
  return {std::move(names), std::move(value_name), std::move(help), std::move(take)};
}

Option list_option(std::string names, std::string value_name, std::string help,
                   std::vector<std::string>& target) {
  return {std::move(names), std::move(value_name), std::move(help),
          [&target](const std::string& value) { target.push_back(value); }, true};
}

Option number_option(std::string names, std::string value_name, std::string help,
                     std::optional<std::uint64_t>& target, std::uint64_t least,
                     std::uint64_t most) {
  auto take = [&target, least, most, name = long_name(names)](const std::string& value) {
    target = parse_number(name, value, Unit::kCount, least, most);
  };
  return {std::move(names), std::move(value_name), std::move(help), std::move(take)};
}

Option choice_option(std::string names, std::vector<std::string> words, std::string help,
                     std::function<void(std::size_t)> take) {
  std::string value_name = join(words, "|");
  auto choose = [words = std::move(words), take = std::move(take),
                 name = long_name(names)](const std::string& value) {
    const auto found = std::ranges::find(words, value);
    if (found == words.end()) {
      throw Error(name, fmt::format("'{}' is not one of {}", value, join(words, ", ")));
    }
    take(static_cast<std::size_t>(found - words.begin()));
  };
  return {std::move(names), std::move(value_name), std::move(help), std::move(choose)};
}

}  // namespace srsim::cli
