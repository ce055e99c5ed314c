#pragma once

#include <exception>
#include <string>

namespace srsim {

/// Runs a plugin's code, which promises not to throw but may. Returns null, or else the
/// exception's description, which it keeps in `text`.
template <typename Call>
const char* escaped_exception(std::string& text, Call call) {
  try {
    call();
    return nullptr;
  } catch (const std::exception& error) {
    text = std::string("the plugin threw an exception: ") + error.what();
  } catch (...) {
    text = "the plugin threw an unknown exception";
  }
  return text.c_str();
}

}  // namespace srsim
