// SPDX-License-Identifier: MIT
// A main loop and an interrupt handler that both round, with the driver's safe form or without.
#include "srsim/rounder.h"
#include "srsim/runtime.h"

#define SYSTICK ((volatile uint32_t*)0xE000E010)  // control, reload, current
#define ICSR (*(volatile uint32_t*)0xE000ED04)
#define PEND_SYSTICK (1u << 26)

static srsim_option safe = SRSIM_CHOICE("safe", "no|yes", "use ROUNDER_SAFE");
static srsim_option source =
    SRSIM_CHOICE("source", "pended|timer", "raise the interrupt in mid-rounding, or let SysTick");

static volatile uint32_t interrupts;
static volatile uint32_t wrong_in_handler;

void SysTick_Handler(void) {
  const int square = safe.value != 0 ? ROUNDER_SAFE(rounder_mul_s87(384, 384, ROUNDER_RN))
                                     : rounder_mul_s87(384, 384, ROUNDER_RN);
  wrong_in_handler += square != 1152;
  SYSTICK[1] = 200 + ++interrupts % 37;  // a fixed period would hit the same few instructions
}

// rounder_s32_to_s32(), with the interrupt raised between its write and its read.
ROUNDER_INLINE int32_t round_and_pend(int32_t x) {
  rounder_set_bits(15);
  ROUNDER_AT(int32_t, ROUNDER_LO_OFFSET(1u, ROUNDER_RN, 0u)) = x;
  ICSR = PEND_SYSTICK;
  __asm__ volatile("dsb\n\tisb" ::: "memory");
  return ROUNDER_AT(int32_t, ROUNDER_LO_OFFSET(1u, ROUNDER_RN, 0u));
}

// Both give i back, unless they are disturbed.
ROUNDER_INLINE int32_t round_unsafely(int32_t i) {
  return source.value == 0 ? round_and_pend(i << 15) : rounder_mul_s1615(i, 1 << 15, ROUNDER_RN);
}

// The inner lock must leave interrupts masked.
static int32_t round_safely(int32_t i) {
  const rounder_context saved = rounder_lock();
  const int32_t same = ROUNDER_SAFE(rounder_set_bits(4), rounder_s32_to_s32(i << 4, ROUNDER_RN));
  const int32_t result = round_unsafely(same);
  rounder_unlock(saved);
  return result;
}

int main(int argc, char** argv) {
  srsim_option* const options[] = {&safe, &source, NULL};
  srsim_parse_options(argc, argv, options);
  if (source.value != 0) {
    SYSTICK[1] = 210;
    SYSTICK[2] = 0;
    SYSTICK[0] = 7;
  }
  rounder_set_bits(5);
  uint32_t wrong = 0;
  for (int32_t i = 2000; i < 12000; ++i) {
    wrong += (safe.value != 0 ? round_safely(i) : round_unsafely(i)) != i;
  }
  SYSTICK[0] = 0;
  srsim_metric("interrupts", interrupts);
  srsim_metric("wrong", wrong + wrong_in_handler);
  srsim_metric("bits", ROUNDER_WORD(ROUNDER_CONFIG_OFFSET) + 1);
  return 0;
}
