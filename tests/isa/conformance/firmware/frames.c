// Faults while a frame is stacked or unstacked, and in a lazy save.
#include "board.h"

enum { UNMAPPED = 0x70000000, THUMB = 1 << 24 };
enum { HARD_FAULT = 3, MEM_MANAGE = 4, BUS_FAULT = 5, ALL_HANDLERS = 7 << 16 };
enum { LAZY = 1 << 30, AUTOMATIC = 1U << 31, FPCCR_BITS = 0x17B, SAVE_IS_OWED = 1 };
enum { TO_PROCESS_STACK = 0xFFFFFFFD };

// What the handler of an SVC or interrupt does before it returns.
static void (*volatile errand)(void);
static volatile uint32_t resume_at;
static uint64_t good_stack[64];
static stack_frame way_back __attribute__((aligned(8)));
static uint32_t abandoned[26] __attribute__((aligned(8)));
static volatile int leaves_frame;
// The MPU keeps it for privileged code, and its first 32 bytes from all.
static uint32_t guarded[64] __attribute__((aligned(256)));

static void use_fpu(void) { __asm__ volatile("vmov s0, %0" ::"r"(0xBAD) : "memory"); }

static uint32_t s0(void) {
  uint32_t bits;
  __asm__ volatile("vmov %0, s0" : "=r"(bits)::"memory");
  return bits;
}

// Returns the EXC_RETURN to leave with. After a fault, the thread goes on with a new frame.
__attribute__((used)) static uint32_t handle(uint32_t exc_return) {
  const uint32_t number = SPECIAL(ipsr);
  say("  exception %, return %, cfsr %, hfsr %, shcsr %, irqs %, psp %, fpccr %", number,
      exc_return, CFSR, HFSR, SHCSR, NVIC_ISPR, SPECIAL(psp), FPCCR & FPCCR_BITS);
  CFSR = ~0U;
  HFSR = ~0U;
  void (*const task)(void) = errand;
  if (number >= HARD_FAULT && number < SVCALL) {
    leaves_frame = 1;
    SET_SPECIAL(control, 0);
    NVIC_ICPR = ~0U;
    FPCCR &= ~(uint32_t)SAVE_IS_OWED;
    CPACR = 0xF << 20;
  } else if (task != 0) {
    task();
    say("  done: cfsr %, shcsr %, fpccr %", CFSR, SHCSR, FPCCR & FPCCR_BITS);
  }
  if ((exc_return & 8) == 0) {
    return exc_return;
  }
  if (leaves_frame) {
    way_back.pc = resume_at & ~1U;
    way_back.xpsr = THUMB;
    SET_SPECIAL(psp, &way_back);
  }
  return leaves_frame ? TO_PROCESS_STACK : exc_return;
}

__attribute__((naked)) void on_exception(__attribute__((unused)) stack_frame* frame,
                                         __attribute__((unused)) uint32_t exc_return) {
  __asm__("mov r0, r1; bl handle; bx r0");
}

// Runs `code` on a process stack at `stack`, with no floating-point context.
#define ON_STACK(title, stack, then, code)                                            \
  do {                                                                                \
    say(title);                                                                       \
    errand = (then);                                                                  \
    leaves_frame = 0;                                                                 \
    __asm__ volatile(                                                                 \
        "adr.w r0, 9f; str r0, [%1]; msr psp, %0; movs r0, 2; msr control, r0; isb\n" \
        "movs r1, 1\n" code "\n9: movs r0, 0; msr control, r0; isb" ::"r"(stack),     \
        "r"(&resume_at)                                                               \
        : "r0", "r1", "r2", "r3", "r12", "lr", "cc", "memory");                       \
  } while (0)

#define GOOD (good_stack + 64)
#define PEND_IRQ0 "movw r0, 0xE200; movt r0, 0xE000; str r1, [r0]; dsb; isb"
#define PEND_NMI "movw r0, 0xED04; movt r0, 0xE000; lsls r1, 31; str r1, [r0]; dsb; isb"

static void lose_stack(void) { SET_SPECIAL(psp, UNMAPPED); }
static void save_to_nowhere(void) {
  FPCAR = UNMAPPED;
  use_fpu();
}
static void save_and_turn_fpu_off(void) {
  use_fpu();
  CPACR = 0;
  BARRIER();
}
static void leave_frame(void) { leaves_frame = 1; }

static void stacking_and_unstacking(void) {
  ON_STACK("SVC with no stack", UNMAPPED, 0, "svc 0");
  ON_STACK("an interrupt with no stack", UNMAPPED, 0, PEND_IRQ0);
  ON_STACK("NMI with no stack", UNMAPPED, 0, PEND_NMI);
  ON_STACK("a bus fault with no stack", UNMAPPED, 0, "push {r0}");
  ON_STACK("a usage fault with no stack", UNMAPPED, 0, "udf 0");
  ON_STACK("a masked SVC with no stack", UNMAPPED, 0, "cpsid i; svc 0");
  RUN("cpsie i");
  ON_STACK("a return with no stack", GOOD, lose_stack, "svc 0");
}

static void floating_point(void) {
  ON_STACK("a lazy save to nowhere", GOOD, save_to_nowhere, "vmov s0, r1; svc 0");
  ON_STACK("a restore with the FPU off", GOOD, save_and_turn_fpu_off, "vmov s0, r1; svc 0");
  FPCCR = AUTOMATIC;
  ON_STACK("eager stacking with the FPU off", GOOD, 0,
           "vmov s0, r1; movw r0, 0xED88; movt r0, 0xE000; movs r1, 0; str r1, [r0]; isb; svc 0");
  FPCCR = AUTOMATIC | LAZY;
}

static void set_region(uint32_t number, const void* base, uint32_t size_bits, uint32_t rights) {
  WORD(0xE000ED9C) = (uintptr_t)base | 16 | number;
  WORD(0xE000EDA0) = rights << 24 | (2 * size_bits - 1);
}

static void drop_privilege(void) { SET_SPECIAL(control, 1); }
static void save_to_guarded(void) {
  FPCAR = (uintptr_t)&guarded[16];
  use_fpu();
}

#define UNPRIVILEGED "movs r0, 3; msr control, r0; isb\n"

static void protected_stacks(void) {
  enum { NOBODY = 0, PRIVILEGED = 1, ANYONE = 3 };
  set_region(0, 0, 30, ANYONE);
  set_region(1, guarded, 8, PRIVILEGED);
  set_region(2, guarded, 5, NOBODY);
  WORD(0xE000ED94) = 5;
  BARRIER();
  ON_STACK("a privileged stack", guarded + 64, 0, "svc 0");
  ON_STACK("the same without privilege", guarded + 64, 0, UNPRIVILEGED "svc 0");
  ON_STACK("a return there without privilege", guarded + 64, drop_privilege, "svc 0");
  ON_STACK("a frame that reaches into a guard", guarded + 14, 0, PEND_IRQ0);
  ON_STACK("a push into a guard", guarded + 8, 0, "push {r0}");
  ON_STACK("a lazy save for privileged code", GOOD, save_to_guarded, "vmov s0, r1; svc 0");
  ON_STACK("the same for other code", GOOD, save_to_guarded, UNPRIVILEGED "vmov s0, r1; svc 0");
  WORD(0xE000ED94) = 0;
  BARRIER();
}

static void abandoned_frame(void) {
  ON_STACK("a frame that is abandoned", abandoned + 26, leave_frame,
           "movs r1, 77; vmov s0, r1; svc 0");
  const volatile uint32_t* stacked_s0 = &abandoned[8];
  say("  before: s0's place %, fpccr %", *stacked_s0, FPCCR & FPCCR_BITS);
  RUN("cmp r0, r0; it ne; vmovne s0, r0");
  say("  after a skipped instruction: %", *stacked_s0);
  use_fpu();
  say("  after: s0's place %, fpccr %, s0 %", *stacked_s0, FPCCR & FPCCR_BITS, s0());

  say("a save that the firmware asks for, with a context open");
  FPCAR = (uintptr_t)abandoned;
  FPCCR |= SAVE_IS_OWED;
  BARRIER();
  (void)s0();
  say("  saved %, fpccr %", *(volatile uint32_t*)abandoned, FPCCR & FPCCR_BITS);
}

int main(void) {
  NVIC_ISER = 1;
  abandoned_frame();
  // The fault's handler is off; then more, as, and less urgent than SVCall and the interrupt.
  SYSTEM_PRIORITY(SVCALL) = IRQ_PRIORITY(0) = 0x80;
  for (uint32_t priority = 0; priority <= 0xC0; priority += 0x40) {
    say("MemManage and BusFault at priority %", priority);
    SYSTEM_PRIORITY(MEM_MANAGE) = SYSTEM_PRIORITY(BUS_FAULT) = (uint8_t)priority;
    SHCSR = priority == 0 ? 0 : ALL_HANDLERS;
    stacking_and_unstacking();
    floating_point();
    protected_stacks();
  }
  return 0;
}
