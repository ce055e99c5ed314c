#include "srsim/circle/one/d.hpp"
