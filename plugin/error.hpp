#pragma once

#include <string>

#include "srsim/base/error.hpp"

namespace srsim {

/// A device refuses one of its settings.
class OptionError : public Error {
 public:
  using Error::Error;

  /// As spelled in DeviceSettings: "KEY" or "REGISTER.KEY" for an option, "REGISTER.offset" for an
  /// entry of `register_offsets`, and "size" for the window's size.
  std::string key() const { return place(); }
};

}  // namespace srsim
