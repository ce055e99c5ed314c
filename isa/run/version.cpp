#include "srsim/isa/version.hpp"

namespace srsim {

std::string_view version() { return SRSIM_VERSION; }

}  // namespace srsim
