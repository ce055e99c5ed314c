#include <srsim/rounder.h>
#include <srsim/runtime.h>

volatile int32_t sample = 1;

// A quarter of x, rounded stochastically.
__attribute__((noinline)) int32_t attenuate(int32_t x) { return rounder_s32_to_s32(x, ROUNDER_SR); }

int main(void) {
  rounder_set_bits(2);
  int32_t sum = 0;
  for (int i = 0; i < 10000; ++i) {
    sum += attenuate(sample);
  }
  srsim_metric("sum", sum);
  return 0;
}
