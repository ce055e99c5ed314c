#pragma once

#include <exception>
#include <string>

namespace srsim {

/// For `catch (...)` around a plugin's code, which promises not to throw but may.
inline std::string describe_escaped_exception() {
  try {
    throw;
  } catch (const std::exception& error) {
    return std::string("the plugin threw an exception: ") + error.what();
  } catch (...) {
    return "the plugin threw an unknown exception";
  }
}

}  // namespace srsim
