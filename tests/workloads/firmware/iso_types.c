// SPDX-License-Identifier: MIT
// Multiplies ISO fixed-point numbers on the unit. The status is the number of wrong products.
#include <stdfix.h>

#include "srsim/soft_round.h"

#define WRONG(a, b, product) (ROUNDER_MUL(a, b, ROUNDER_SR) != (product))

int main(void) {
  const accum a = 1.5k;
  volatile accum b = 2.25k;
#ifdef REFUSED
  return REFUSED != 0;
#endif
  return WRONG(a, b, 3.375k) + WRONG(a, -0.25lr, -0.375k) + WRONG(-a, 0.75ulr, -1.125k) +
         WRONG(-0.5lr, 0.75ulr, -0.375lr) + WRONG(1.5hk, -2.25hk, -3.375hk) +
         WRONG(1.5hk, -0.25r, -0.375hk) + WRONG(-1.5hk, 0.75ur, -1.125hk) +
         WRONG(-0.5r, 0.75ur, -0.375r) + WRONG(300.0k, 300.0k, ACCUM_MAX) +
         WRONG(ROUNDER_MUL(a, a, ROUNDER_RN), b, 5.0625k);
}
