#include "board.h"

#include <stdarg.h>

extern uint32_t data_load[], data_start[], data_end[], stack_top[];
int main(void);

uint32_t semihost(uint32_t operation, const void* parameter) {
  register uint32_t r0 __asm__("r0") = operation;
  register const void* r1 __asm__("r1") = parameter;
  __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

void say(const char* format, ...) {
  char line[160];
  char* next = line;
  va_list arguments;
  va_start(arguments, format);
  for (; *format != '\0'; ++format) {
    if (*format != '%') {
      *next++ = *format;
      continue;
    }
    const uint32_t value = va_arg(arguments, uint32_t);
    for (int shift = 28; shift >= 0; shift -= 4) {
      if (value >> shift != 0 || shift == 0) {
        *next++ = "0123456789abcdef"[value >> shift & 15];
      }
    }
  }
  va_end(arguments);
  *next++ = '\n';
  *next = '\0';
  semihost(0x04, line);
}

void finish(uint32_t status) {
  const uint32_t block[] = {0x20026, status};
  for (;;) {
    semihost(0x20, block);
  }
}

__attribute__((weak)) void on_exception(stack_frame* frame, uint32_t exc_return) {
  say("unexpected exception % at %, cfsr %, return %", SPECIAL(ipsr), frame->pc, CFSR, exc_return);
  finish(99);
}

__attribute__((naked)) static void enter(void) {
  __asm__("tst lr, #4; ite eq; mrseq r0, msp; mrsne r0, psp; mov r1, lr; b on_exception");
}
__attribute__((weak, alias("enter"))) void pendsv(void);

// .bss is left alone: both simulators start with zeros.
void reset(void) {
  CPACR = 0xF << 20;
  BARRIER();
  const uint32_t* from = data_load;
  for (volatile uint32_t* to = data_start; to != data_end; ++to) {
    *to = *from++;
  }
  finish((uint32_t)main());
}

__attribute__((used, section(".vectors"))) const handler vectors[VECTOR_COUNT] = {
    (handler)stack_top, reset, [2 ... 13] = enter, pendsv, [15 ... VECTOR_COUNT - 1] = enter};
