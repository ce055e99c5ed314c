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
  const int16_t square = safe.value != 0 ? ROUNDER_SAFE(rounder_mul_s87(384, 384, ROUNDER_RN))
                                         : rounder_mul_s87(384, 384, ROUNDER_RN);
  wrong_in_handler += square != 1152;
  ++interrupts;
}

// rounder_s32_to_s32(), with a barrier between its write and its read. srsim takes an interrupt
// between blocks of code, and would never split the driver's two adjacent instructions.
ROUNDER_INLINE int32_t round_across_a_barrier(int32_t x) {
  rounder_set_bits(15);
  ROUNDER_AT(int32_t, ROUNDER_LO_OFFSET(1u, ROUNDER_RN, 0u)) = x;
  if (source.value == 0) {
    ICSR = PEND_SYSTICK;
  }
  __asm__ volatile("dsb\n\tisb" ::: "memory");
  return ROUNDER_AT(int32_t, ROUNDER_LO_OFFSET(1u, ROUNDER_RN, 0u));
}

// Gives i back, unless it is disturbed. The inner lock must leave interrupts masked.
static int32_t round_safely(int32_t i) {
  const rounder_context saved = rounder_lock();
  const int32_t scaled = ROUNDER_SAFE(rounder_mul_s1615(i, 1 << 30, ROUNDER_RN));
  const int32_t result = round_across_a_barrier(scaled);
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
    wrong += (safe.value != 0 ? round_safely(i) : round_across_a_barrier(i << 15)) != i;
  }
  SYSTICK[0] = 0;
  srsim_metric("interrupts", interrupts);
  srsim_metric("wrong", wrong + wrong_in_handler);
  srsim_metric("bits", ROUNDER_WORD(ROUNDER_CONFIG_OFFSET) + 1);
  return 0;
}
