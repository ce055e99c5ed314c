#include "srsim/circle/two/b.hpp"
