#include "srsim/memmap/map.hpp"
