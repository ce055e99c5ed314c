// Writes a word to `address` and reads it back, `pairs` times.
#include "srsim/runtime.h"

int main(int argc, char** argv) {
  srsim_option address = SRSIM_NUMBER("address", 0x20000000, 0, UINT32_MAX, "register or memory");
  srsim_option pairs = SRSIM_NUMBER("pairs", 1000, 1, UINT32_MAX, "writes, each with a read");
  srsim_parse_options(argc, argv, (srsim_option* const[]){&address, &pairs, NULL});
  volatile uint32_t* const target = (volatile uint32_t*)(uintptr_t)address.value;
  uint32_t sum = 0;
  for (uint32_t left = (uint32_t)pairs.value; left != 0; --left) {
    *target = left;
    sum += *target;
  }
  srsim_metric("check", sum);
  return 0;
}
