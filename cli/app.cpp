#include "srsim/isa/machine.hpp"
