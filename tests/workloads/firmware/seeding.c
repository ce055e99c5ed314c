// SPDX-License-Identifier: MIT
// Prints the unit's first random words, after the driver has seeded it or not.
#include "srsim/rounder.h"
#include "srsim/runtime.h"

int main(int argc, char** argv) {
  srsim_option seed = SRSIM_NUMBER("seed", 0, 0, UINT64_MAX, "for rounder_seed()");
  srsim_option* const options[] = {&seed, NULL};
  srsim_parse_options(argc, argv, options);
  if (seed.given) {
    rounder_seed(seed.value);
  }
  const rounder_state start = rounder_get_state();
  for (uint32_t i = 1; i <= 3; ++i) {
    srsim_metric_at("word", i, rounder_random());
  }
  rounder_set_state(start);
  srsim_metric("replayed", rounder_random());
  rounder_set_state(rounder_reset_state(rounder_generator_type()));
  srsim_metric("after_reset", rounder_random());
  return 0;
}
