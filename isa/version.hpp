#pragma once

#include <string_view>

namespace srsim {

std::string_view version();

}  // namespace srsim
