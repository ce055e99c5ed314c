// What an exception saves and restores: both stacks, privilege, alignment and the FPU's state.
#include "board.h"

enum { UNPRIVILEGED = 1, PROCESS_STACK = 2, LAZY = 1 << 30, AUTOMATIC = 1U << 31 };
enum { LOOK, USE_FPU, GIVE_PRIVILEGE };

static uint64_t process_stack[128];

static uint32_t s0(void) {
  uint32_t bits;
  __asm__ volatile("vmov %0, s0" : "=r"(bits)::"memory");
  return bits;
}

static uint32_t fpscr(void) {
  uint32_t bits;
  __asm__ volatile("vmrs %0, fpscr" : "=r"(bits)::"memory");
  return bits;
}

void on_exception(stack_frame* frame, uint32_t exc_return) {
  say("  frame %, return %, xpsr %, control %, svc %", frame, exc_return, frame->xpsr,
      SPECIAL(control), (uint32_t)BYTE(frame->pc - 2));
  if (frame->r0 == USE_FPU) {
    say("  before: fpccr %", FPCCR);
    say("  the handler's modes %", fpscr() & 0x07C00000);
    __asm__ volatile("vmov s0, %0; vmsr fpscr, %1" ::"r"(0xBAD), "r"(0) : "memory");
    say("  after: lazy %, control %", FPCCR & 1, SPECIAL(control));
    if ((exc_return & 0x10) == 0) {
      say("  stacked s0 %, fpscr %", frame->s[0], frame->fpscr);
    }
  } else if (frame->r0 == GIVE_PRIVILEGE) {
    SET_SPECIAL(control, 0);
  }
  frame->r0 = 42;
}

// With known flags, and `pad` more bytes on the stack.
static void call_handler(const char* title, uint32_t request, uint32_t pad) {
  say(title);
  register uint32_t r0 __asm__("r0") = request;
  uint32_t flags = 0xA8050000;
  __asm__ volatile("sub sp, sp, %2; msr apsr_nzcvqg, %1; svc 7; mrs %1, apsr; add sp, sp, %2"
                   : "+r"(r0), "+r"(flags)
                   : "r"(pad)
                   : "cc", "memory");
  say("  answer %, flags %, control %", r0, flags, SPECIAL(control));
}

static void keep_floats(const char* title, uint32_t request) {
  __asm__ volatile("vmov s0, %0; vmsr fpscr, %1" ::"r"(0x1234), "r"(0x20C00010) : "memory");
  call_handler(title, request, 0);
  say("  s0 %, fpscr %", s0(), fpscr());
}

static void on_the_process_stack(void) {
  call_handler("process stack", LOOK, 0);
  call_handler("process stack, off by a word", LOOK, 4);
  SET_SPECIAL(control, PROCESS_STACK | UNPRIVILEGED);
  RUN("cpsid i");
  SET_SPECIAL(basepri, 0x40);
  SET_SPECIAL(control, 0);
  // QEMU lets only privileged code print.
  const uint32_t control = SPECIAL(control);
  const uint32_t msp = SPECIAL(msp);
  register uint32_t r0 __asm__("r0") = GIVE_PRIVILEGE;
  __asm__ volatile("cmp r0, r0; svc 1" : "+r"(r0)::"cc", "memory");
  say("without privilege: control %, msp %, primask %, basepri %", control, msp, SPECIAL(primask),
      SPECIAL(basepri));

  keep_floats("lazy stacking, and a handler with no floats", LOOK);
  keep_floats("lazy stacking, and a handler with floats", USE_FPU);
  FPDSCR = 0x01400000;
  FPCCR = AUTOMATIC;
  keep_floats("eager stacking", USE_FPU);
  FPCCR = 0;
  SET_SPECIAL(control, PROCESS_STACK);
  keep_floats("no stacking", USE_FPU);
  finish(0);
}

int main(void) {
  say("at reset: control %, ccr %, fpccr %, cpuid %", SPECIAL(control), CCR, FPCCR,
      WORD(0xE000ED00));
  call_handler("main stack", LOOK, 0);
  call_handler("main stack, off by a word", LOOK, 4);
  call_handler("floats in the handler alone", USE_FPU, 0);
  SET_SPECIAL(psp, process_stack + 128);
  __asm__ volatile("msr control, %0; isb; bx %1" ::"r"(PROCESS_STACK), "r"(on_the_process_stack));
  return 1;
}
