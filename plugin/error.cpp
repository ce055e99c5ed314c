#include "srsim/plugin/error.hpp"

namespace srsim {

Error::Error(const std::string& place, const std::string& cause)
    : std::runtime_error(place + ": " + cause) {}

}  // namespace srsim
