// Priorities, nesting and masks. Software raises every interrupt, so the order owes nothing to
// time.
#include "board.h"

// What the next handler to run raises.
static volatile uint32_t raised_by_handler;

static void raise(uint32_t irqs) {
  NVIC_ISPR = irqs;
  BARRIER();
}

void on_exception(stack_frame* frame, uint32_t exc_return) {
  const uint32_t irqs = raised_by_handler;
  raised_by_handler = 0;
  say("  enter % from %, return %, active %, icsr %, shcsr %", SPECIAL(ipsr), frame->xpsr & 0x1FF,
      exc_return, NVIC_IABR, ICSR, SHCSR);
  raise(irqs);
  say("  leave %", SPECIAL(ipsr));
}

static void nest(const char* title, uint32_t outer, uint32_t inner) {
  say(title);
  raised_by_handler = 1U << inner;
  raise(1U << outer);
}

static void masks(void) {
  say("primask holds all, then priority and number give the order");
  RUN("cpsid i");
  raise(0x3F << 8);
  ICSR = PENDSVSET | PENDSTSET;
  say("pending %, icsr %", NVIC_ISPR, ICSR);
  RUN("cpsie i; isb");

  say("basepri holds its own level and below");
  SET_SPECIAL(basepri, 0x80);
  raise(0x0F << 8);
  SET_SPECIAL(basepri_max, 0xC0);
  say("pending %, basepri %, icsr %", NVIC_ISPR, SPECIAL(basepri), ICSR);
  SET_SPECIAL(basepri, 0);

  say("faultmask holds all but NMI");
  RUN("cpsid f");
  raise(1 << 11);
  ICSR = 1U << 31;
  BARRIER();
  say("faultmask %", SPECIAL(faultmask));
  RUN("cpsie f; isb");

  say("wfi wakes for a masked interrupt, and does not take it");
  RUN("cpsid i");
  raise(1 << 8);
  RUN("wfi");
  say("awake");
  RUN("cpsie i; isb");
}

static void enables(void) {
  say("a disabled interrupt stays pending, and can be cleared");
  raise(3 << 20);
  NVIC_ICPR = 1 << 20;
  say("enabled %, pending %, icsr %", NVIC_ICER, NVIC_ICPR, ICSR);
  NVIC_ISER = 3 << 20;
  BARRIER();
  say("by the trigger register");
  STIR = 20;
  BARRIER();
}

static void moved_handler(void) { say("  moved handler for %", SPECIAL(ipsr)); }

static void move_the_table(void) {
  static volatile handler table[VECTOR_COUNT] __attribute__((aligned(256)));
  table[IRQ0 + 8] = moved_handler;
  VTOR = (uintptr_t)table | 0x7F;
  raise(1 << 8);
  say("vtor %", VTOR);
  VTOR = 0;
}

int main(void) {
  static const uint8_t priorities[] = {0xC0, 0x80, 0x40, 0x20, 0x80, 0xA0};
  for (unsigned i = 0; i < sizeof priorities; ++i) {
    IRQ_PRIORITY(8 + i) = priorities[i];
  }
  SYSTEM_PRIORITY(PENDSV) = 0xE0;
  SYSTEM_PRIORITY(SYSTICK) = 0x80;
  SYSTEM_PRIORITY(SVCALL) = 0x60;
  NVIC_ISER = 0x3F << 8;
  say("priorities % % %", WORD(0xE000E408), WORD(0xE000ED1C), WORD(0xE000ED20));

  nest("a higher priority pre-empts", 8, 10);
  nest("a lower one waits", 10, 8);
  nest("an equal one waits", 12, 9);
  nest("one that raises itself runs again", 9, 9);
  say("a supervisor call can be pre-empted");
  raised_by_handler = 5 << 8;
  RUN("svc 0");
  masks();
  enables();

  AIRCR = 6 << 8;
  say("aircr ignores a write with no key: %", AIRCR);
  AIRCR = 0x05FA0000 | 6 << 8;
  say("aircr %", AIRCR);
  nest("within one group nothing pre-empts", 10, 11);
  nest("between groups it does", 13, 10);
  move_the_table();
  return 0;
}
