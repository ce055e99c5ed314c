#include "srsim/plugin/host/options.hpp"

#include <fmt/core.h>

#include "srsim/base/names.hpp"
#include "srsim/base/number.hpp"
#include "srsim/base/text.hpp"

namespace srsim {
namespace {

std::string either(const std::vector<std::string>& choices) {
  std::string text;
  for (std::size_t i = 0; i < choices.size(); ++i) {
    text += (i == 0 ? "" : i + 1 == choices.size() ? " or " : ", ") + choices[i];
  }
  return text;
}

OptionValue read_choice(const OptionInfo& option, const std::string& key, const std::string& text) {
  for (std::size_t i = 0; i < option.choices.size(); ++i) {
    if (same_name(trimmed(text), option.choices[i])) {
      return {option.choices[i], i};
    }
  }
  throw Error(key,
              fmt::format("'{}' is not a choice: it must be {}", text, either(option.choices)));
}

const OptionInfo& find_option(const std::vector<OptionInfo>& options, const std::string& key,
                              std::string_view name, std::string_view kind) {
  std::vector<std::string> known;
  for (const OptionInfo& option : options) {
    if (same_name(option.key, name)) {
      return option;
    }
    known.push_back(option.key);
  }
  throw OptionError(key, unknown_name_message(kind, name, known));
}

std::string find_listed_register(const DeviceSettings& settings, const std::string& key,
                                 const std::string& name) {
  if (settings.register_offsets.contains(name)) {
    return name;
  }
  std::vector<std::string> known;
  for (const auto& [listed, offset] : settings.register_offsets) {
    if (same_name(listed, name)) {
      return listed;
    }
    known.push_back(listed);
  }
  throw OptionError(key, unknown_name_message("register", name, known));
}

void add_defaults(const std::vector<OptionInfo>& options, const std::string& prefix,
                  std::map<std::string, OptionValue>& values) {
  for (const OptionInfo& option : options) {
    if (!option.default_value.empty()) {
      values.emplace(prefix + option.key, read_option(option, option.key, option.default_value));
    }
  }
}

}  // namespace

std::string OptionInfo::accepted_values() const {
  switch (kind) {
    case OptionKind::kNumber:
      return most >= 0xFFFFFFFF ? fmt::format("{}..0x{:X}", least, most)
                                : fmt::format("{}..{}", least, most);
    case OptionKind::kBoolean:
      return "true or false";
    case OptionKind::kChoice:
      return either(choices);
    case OptionKind::kText:
      break;
  }
  return "text";
}

OptionValue read_option(const OptionInfo& option, const std::string& key, const std::string& text) {
  try {
    switch (option.kind) {
      case OptionKind::kNumber: {
        const std::uint64_t number =
            parse_number(key, text, Unit::kSize, option.least, option.most);
        return {std::to_string(number), number};
      }
      case OptionKind::kBoolean:
        return parse_boolean(key, text) ? OptionValue{"true", 1} : OptionValue{"false", 0};
      case OptionKind::kChoice:
        return read_choice(option, key, text);
      case OptionKind::kText:
        break;
    }
  } catch (const Error& error) {
    throw OptionError(key, error.cause());
  }
  return {text, 0};
}

std::map<std::string, OptionValue> read_options(const DeviceType& type,
                                                const DeviceSettings& settings) {
  std::map<std::string, OptionValue> values;
  for (const auto& [key, text] : settings.options) {
    const std::size_t dot = key.rfind('.');
    const bool of_register = dot != std::string::npos;
    const OptionInfo& option = of_register
                                   ? find_option(type.register_options(), key, key.substr(dot + 1),
                                                 type.name() + " register option")
                                   : find_option(type.options(), key, key, type.name() + " option");
    const std::string prefix =
        of_register ? find_listed_register(settings, key, key.substr(0, dot)) + "." : "";
    if (!values.emplace(prefix + option.key, read_option(option, key, text)).second) {
      throw OptionError(key, "the option is given twice, in different spellings");
    }
  }
  add_defaults(type.options(), "", values);
  for (const auto& [name, offset] : settings.register_offsets) {
    add_defaults(type.register_options(), name + ".", values);
  }
  return values;
}

std::string typed_key(const DeviceSettings& settings, const std::string& key) {
  for (const auto& [typed, text] : settings.options) {
    if (same_name(typed, key)) {
      return typed;
    }
  }
  return key;
}

}  // namespace srsim
