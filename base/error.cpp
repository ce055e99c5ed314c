#include "srsim/base/error.hpp"

#include <string_view>

namespace srsim {
namespace {

constexpr std::string_view kSeparator = ": ";

// `what()` ends at the first zero byte, which a user's file may hold.
std::string without_zero_bytes(std::string text) {
  for (char& letter : text) {
    letter = letter == '\0' ? '?' : letter;
  }
  return text;
}

}  // namespace

Error::Error(const std::string& place, const std::string& cause)
    : std::runtime_error(without_zero_bytes(place + std::string(kSeparator) + cause)),
      place_length_(place.size()) {}

std::string Error::place() const { return {what(), place_length_}; }

std::string Error::cause() const { return what() + place_length_ + kSeparator.size(); }

}  // namespace srsim
