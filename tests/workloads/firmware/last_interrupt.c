// SPDX-License-Identifier: MIT
// Raises the first and the last interrupt, and one between, each with a handler by its name.
#include "srsim/runtime.h"

#define ENABLE ((volatile uint32_t*)0xE000E100)
#define PEND ((volatile uint32_t*)0xE000E200)

static void report(const char* name) {
  uint32_t exception;
  __asm__ volatile("mrs %0, ipsr" : "=r"(exception));
  srsim_metric(name, exception);
}

void IRQ0_Handler(void) { report("first"); }
void IRQ100_Handler(void) { report("between"); }
void IRQ239_Handler(void) { report("last"); }

static void raise_interrupt(unsigned number) {
  ENABLE[number / 32] = 1U << number % 32;
  PEND[number / 32] = 1U << number % 32;
  __asm__ volatile("dsb\n\tisb" ::: "memory");
}

int main(void) {
  raise_interrupt(0);
  raise_interrupt(100);
  raise_interrupt(239);
  return 0;
}
