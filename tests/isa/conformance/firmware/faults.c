// Each kind of fault, with what its handler sees: first escalated to HardFault, then on its own.
#include "board.h"

enum { UNMAPPED = 0x70000000, THUMB = 1 << 24, BFAR_VALID = 1 << 15 };
enum { TRAP_UNALIGNED = 1 << 3, TRAP_DIVISION = 1 << 4, ALL_HANDLERS = 7 << 16 };

static volatile uint32_t resume_at;
static uint32_t buffer[8];

// Runs `code` with r0 = `operand` and r1 = r2 = 0. The handler resumes after it.
#define PROVOKE(title, operand, code)                                                        \
  do {                                                                                       \
    say(title);                                                                              \
    __asm__ volatile("adr.w r0, 9f; str r0, [%1]; mov r0, %0; movs r1, 0; movs r2, 0\n" code \
                     "\n9: isb" ::"r"(operand),                                              \
                     "r"(&resume_at)                                                         \
                     : "r0", "r1", "r2", "lr", "cc", "memory");                              \
  } while (0)

void on_exception(stack_frame* frame, uint32_t exc_return) {
  const uint32_t number = SPECIAL(ipsr);
  SET_SPECIAL(control, 0);
  if (number == SVCALL) {
    RUN("udf 1");
    return;
  }
  const uint32_t status = CFSR;
  say("  exception %, cfsr %, hfsr %, bfar %, return %", number, status, HFSR,
      (status & BFAR_VALID) != 0 ? BFAR : 0, exc_return);
  say("  pc %, xpsr %, r0 %, r1 %", frame->pc, frame->xpsr, frame->r0, frame->r1);
  CFSR = status;
  HFSR = ~0U;
  if ((frame->xpsr & 0x1FF) == SVCALL) {
    frame->pc += 2;
    return;
  }
  frame->pc = resume_at & ~1U;
  frame->xpsr = THUMB | (frame->xpsr & 1 << 9);
}

static void bad_instructions(void) {
  PROVOKE("undefined", 0, "adds r1, 1; udf 0; adds r1, 1");
  PROVOKE("undefined in an IT block", 0,
          "cmp r0, 0; itte eq; addeq r1, 1; .inst.n 0xDE00; .inst.n 0x3101");
  PROVOKE("double precision", 0, ".inst.w 0xEE300B00");
  PROVOKE("ARMv8-M load-acquire", buffer, ".inst.w 0xE8D01FAF");
  PROVOKE("ARMv8-M floating-point select", 0, ".inst.w 0xFE000A00");
  PROVOKE("another coprocessor", 0, "mrc p3, 0, r1, c0, c0, 0");
  PROVOKE("a branch to Arm state", (uintptr_t)say & ~1U, "blx r0");
  PROVOKE("a call through a null pointer", 0, "blx r0");
  PROVOKE("a masked supervisor call", 0, "cpsid i; svc 0");
  RUN("cpsie i");
  PROVOKE("a fault in a handler", 1, "svc 0");
  CPACR = 0;
  BARRIER();
  PROVOKE("the FPU is off", 0, "vmov s0, r0");
  CPACR = 0xF << 20;
}

static void bad_accesses(void) {
  PROVOKE("load", UNMAPPED, "adds r1, 1; ldr r1, [r0, 4]!; adds r1, 1");
  PROVOKE("store", UNMAPPED, "adds r1, 1; strb r1, [r0, 3]; adds r1, 1");
  PROVOKE("load in an IT block", UNMAPPED,
          "cmp r1, 0; itte eq; addeq r1, 1; ldreq r2, [r0]; addne r1, 1");
  PROVOKE("load that is skipped", UNMAPPED, "cmp r1, 0; it ne; ldrne r2, [r0]");
  PROVOKE("load multiple", UNMAPPED, "ldm r0!, {r1, r2}");
  PROVOKE("fetch", UNMAPPED + 1, "blx r0");
  PROVOKE("fetch from a peripheral", 0x40004001, "blx r0");
  PROVOKE("return code in thread mode", 0xFFFFFFF9, "bx r0");
  PROVOKE("system register without privilege", 0xE000ED08,
          "movs r1, 1; msr control, r1; isb; ldr r1, [r0]");
}

static void alignment_and_division(void) {
  const uintptr_t odd = (uintptr_t)buffer + 1;
  PROVOKE("unaligned word", odd, "ldr r1, [r0]");
  PROVOKE("unaligned pair", odd, "ldrd r1, r2, [r0]");
  PROVOKE("unaligned multiple", odd, "stm r0, {r1, r2}");
  PROVOKE("unaligned exclusive", odd, "ldrex r1, [r0]");
  PROVOKE("division by zero", 7, "udiv r1, r0, r2");
  CCR |= TRAP_UNALIGNED | TRAP_DIVISION;
  BARRIER();
  PROVOKE("unaligned word, trapped", odd, "ldr r1, [r0]");
  PROVOKE("unaligned halfword, trapped", odd, "strh r1, [r0]");
  // Without the barrier, QEMU 7.2 stacks a stale r1.
  PROVOKE("division by zero, trapped", 7, "movs r1, 5; isb; sdiv r1, r0, r2");
  CCR &= ~(uint32_t)(TRAP_UNALIGNED | TRAP_DIVISION);
  BARRIER();
}

int main(void) {
  SYSTEM_PRIORITY(SVCALL) = 0x80;
  for (int pass = 0; pass < 2; ++pass) {
    bad_instructions();
    bad_accesses();
    alignment_and_division();
    SHCSR = ALL_HANDLERS;
  }
  return 0;
}
