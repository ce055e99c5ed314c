#pragma once

#include <functional>
#include <string>

#include "srsim/plugin/error.hpp"

namespace srsim::test {

/// The message of the Error that `action` throws, or "".
inline std::string refusal(const std::function<void()>& action) {
  try {
    action();
  } catch (const Error& error) {
    return error.what();
  }
  return "";
}

}  // namespace srsim::test
