// SysTick and sleep. It prints only what does not depend on how long an instruction takes.
#include "board.h"

enum { ENABLE = 1, INTERRUPT = 2, CPU_CLOCK = 4, COUNTED = 1 << 16 };

static volatile uint32_t ticks;

void on_exception(stack_frame* frame, uint32_t exc_return) {
  (void)frame;
  (void)exc_return;
  ++ticks;
}

static void start(uint32_t period, uint32_t control) {
  SYST_CSR = 0;
  ICSR = PENDSTCLR;
  ticks = 0;
  SYST_RVR = period - 1;
  SYST_CVR = 0;
  SYST_CSR = control | ENABLE;
}

static void wait_for_wrap(void) {
  while ((SYST_CSR & COUNTED) == 0) {
  }
}

static void polling(void) {
  SYST_RVR = ~0U;
  say("the reload value has 24 bits: %", SYST_RVR);
  start(20000, CPU_CLOCK);
  wait_for_wrap();
  say("reading clears the flag: %", SYST_CSR);
  while (SYST_CVR == 0) {
  }
  const uint32_t before = SYST_CVR;
  for (volatile int i = 0; i < 10; ++i) {
  }
  say("it counts down: %, and interrupts nobody: %", SYST_CVR < before, ticks);
  SYST_CSR = CPU_CLOCK;
  const uint32_t stopped = SYST_CVR;
  say("stopped");
  say("it keeps its value: %", SYST_CVR == stopped && stopped != 0);
  SYST_CVR = 123;
  say("any write clears it: %", SYST_CVR);
  start(200, 0);
  wait_for_wrap();
  say("the reference clock runs too: %", SYST_CSR);
}

static void interrupts(void) {
  start(20000, CPU_CLOCK | INTERRUPT);
  while (ticks < 3) {
  }
  say("a busy loop is interrupted");

  start(20000, CPU_CLOCK | INTERRUPT);
  RUN("cpsid i");
  wait_for_wrap();
  wait_for_wrap();
  say("masked: % ticks, pending %", ticks, ICSR & PENDSTSET);
  RUN("cpsie i; isb");
  say("two wraps give one interrupt: %", ticks);

  start(2500000, CPU_CLOCK | INTERRUPT);
  unsigned wakes = 0;
  for (; ticks < 50; ++wakes) {
    RUN("wfi");
  }
  say("wfi wakes once a tick: %", wakes);

  start(20000, CPU_CLOCK | INTERRUPT);
  RUN("cpsid i; wfi");
  say("masked, it wakes all the same: %, pending %", ticks, ICSR & PENDSTSET);
}

int main(void) {
  say("at reset: % % %, calibration %", SYST_CSR, SYST_RVR, SYST_CVR, WORD(0xE000E01C));
  polling();
  interrupts();
  return 0;
}
