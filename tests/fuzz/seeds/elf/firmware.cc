// A small program with everything that the loader reads: symbols, markers, lines and frames.
#include "srsim/marker.h"

int initialised = 3;
int zeroed[4];

namespace filter {
template <typename Sample>
[[gnu::noinline]] Sample scale(Sample sample) {
  SRSIM_BEGIN("scale");
  zeroed[sample & 3] = initialised;
  SRSIM_END("scale");
  return sample * 0x12345;
}
}  // namespace filter

extern "C" void reset() { initialised = filter::scale(initialised) + 1; }

[[gnu::used, gnu::section(".vectors")]] void* const vectors[] = {(void*)0x20004000, (void*)reset};
