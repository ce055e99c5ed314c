#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "srsim/plugin/device_type.hpp"

namespace srsim {

struct OptionValue {
  std::string text;  // in its one spelling
  std::uint64_t number = 0;
};

/// Throws OptionError with `key`.
OptionValue read_option(const OptionInfo& option, const std::string& key, const std::string& text);

/// Every option that has a value, given or by default, under its declared key.
std::map<std::string, OptionValue> read_options(const DeviceType& type,
                                                const DeviceSettings& settings);

/// The key as the user spelled it.
std::string typed_key(const DeviceSettings& settings, const std::string& key);

}  // namespace srsim
