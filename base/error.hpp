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

}  // namespace srsim
