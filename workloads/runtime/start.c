// SPDX-License-Identifier: MIT
// From reset to main().
#include <stdlib.h>

#include "semihosting.h"
#include "srsim/runtime.h"

typedef void (*handler)(void);

extern uint32_t srsim_data_load[], srsim_data_start[], srsim_data_end[];
extern uint32_t srsim_bss_start[], srsim_bss_end[], srsim_stack_top[];
extern const handler srsim_constructors_start[], srsim_constructors_end[];

int main(int argc, char** argv);
void Reset_Handler(void);

// A handler that the program does not define is 0 in the table, so srsim reports the fault itself.
// clang-format off
#define HANDLERS(X)                                                                       \
  X(2, NMI_Handler) X(3, HardFault_Handler) X(4, MemManage_Handler) X(5, BusFault_Handler) \
  X(6, UsageFault_Handler) X(11, SVC_Handler) X(12, DebugMon_Handler)                      \
  X(14, PendSV_Handler) X(15, SysTick_Handler)                                             \
  TEN(X, ) TEN(X, 1) TEN(X, 2) TEN(X, 3) TEN(X, 4) TEN(X, 5) TEN(X, 6) TEN(X, 7)           \
  TEN(X, 8) TEN(X, 9) TEN(X, 10) TEN(X, 11) TEN(X, 12) TEN(X, 13) TEN(X, 14) TEN(X, 15)    \
  TEN(X, 16) TEN(X, 17) TEN(X, 18) TEN(X, 19) TEN(X, 20) TEN(X, 21) TEN(X, 22) TEN(X, 23)
// The ten interrupts whose numbers begin with these digits.
#define TEN(X, tens)                                                                   \
  IRQ(X, tens##0) IRQ(X, tens##1) IRQ(X, tens##2) IRQ(X, tens##3) IRQ(X, tens##4)      \
  IRQ(X, tens##5) IRQ(X, tens##6) IRQ(X, tens##7) IRQ(X, tens##8) IRQ(X, tens##9)
// clang-format on
#define IRQ(X, n) X(16 + n, IRQ##n##_Handler)
#define DECLARE(number, name) __attribute__((weak)) void name(void);
#define ENTRY(number, name) [number] = name,

HANDLERS(DECLARE)

__attribute__((used, section(".vectors"))) static const handler vectors[] = {
    (handler)srsim_stack_top, Reset_Handler, HANDLERS(ENTRY)};

// Weak, so that no compiler takes the zeros for its value.
__attribute__((weak)) const srsim_seed_record srsim_seed = {0, 0, 0};

enum { MAX_ARGUMENTS = 64 };
static char command_line[1024];
static char* arguments[MAX_ARGUMENTS + 1];

// Splits the command line at spaces. An argument that starts with a quote runs to the next.
static int read_arguments(void) {
  uintptr_t block[] = {(uintptr_t)command_line, sizeof command_line};
  if (semihost(SYS_GET_CMDLINE, block) != 0) {
    srsim_fail("the command line is longer than 1023 bytes");
  }
  int count = 0;
  for (char* next = command_line; *next != '\0';) {
    if (*next == ' ') {
      ++next;
      continue;
    }
    if (count == MAX_ARGUMENTS) {
      srsim_fail("there are more than 63 arguments");
    }
    const char end = (*next == '"' || *next == '\'') ? *next++ : ' ';
    arguments[count++] = next;
    while (*next != '\0' && *next != end) {
      ++next;
    }
    if (*next != '\0') {
      *next++ = '\0';
    }
  }
  return count;
}

// Apart from Reset_Handler, so that no floating-point instruction comes before the FPU is on.
__attribute__((noinline, noreturn)) static void start(void) {
  // Through volatile, these stay word loops and do not become calls to the library.
  const uint32_t* from = srsim_data_load;
  for (volatile uint32_t* to = srsim_data_start; to != srsim_data_end; ++to) {
    *to = *from++;
  }
  for (volatile uint32_t* to = srsim_bss_start; to != srsim_bss_end; ++to) {
    *to = 0;
  }
  for (const handler* call = srsim_constructors_start; call != srsim_constructors_end; ++call) {
    (*call)();
  }
  const int count = read_arguments();
  exit(main(count, arguments));
}

void Reset_Handler(void) {
#ifdef __ARM_FP
  volatile uint32_t* const cpacr = (volatile uint32_t*)0xE000ED88;
  *cpacr |= 0xFu << 20;
  __asm__ volatile("dsb\n\tisb" ::: "memory");
#endif
  start();
}
