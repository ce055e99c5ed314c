#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>

namespace srsim {

/// Bad input or usage. `place` is what the user must look at: "board.yaml:12", "app.elf", "--set".
class Error : public std::runtime_error {
 public:
  Error(const std::string& place, const std::string& cause);

  /// The two halves of `what()`, for a caller that knows a better place.
  std::string place() const;
  std::string cause() const;

 private:
  std::size_t place_length_;
};

/// A device refuses one of its settings.
class OptionError : public Error {
 public:
  using Error::Error;

  /// As spelled in DeviceSettings: "KEY" or "REGISTER.KEY" for an option, "REGISTER.offset" for an
  /// entry of `register_offsets`, and "size" for the window's size.
  std::string key() const { return place(); }
};

}  // namespace srsim
