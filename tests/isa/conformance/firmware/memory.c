// Exclusive accesses, bit-banding and the UART.
#include "board.h"

#define UART_DATA WORD(0x40004000)
#define UART_STATE WORD(0x40004004)
#define UART_CONTROL WORD(0x40004008)
#define UART_INTERRUPTS WORD(0x4000400C)
#define UART_DIVIDER WORD(0x40004010)
#define BIT_ALIAS(address, bit) \
  (((uintptr_t)(address)&0xF0000000) + 0x2000000 + ((uintptr_t)(address)&0xFFFFF) * 32 + 4 * (bit))

static volatile uint32_t shared;
static const char* volatile unsent;

void on_exception(stack_frame* frame, uint32_t exc_return) {
  (void)frame;
  (void)exc_return;
  if (SPECIAL(ipsr) == IRQ0 + 1) {
    UART_INTERRUPTS = 1;
    if (*unsent != '\0') {
      UART_DATA = (uint8_t)*unsent++;
    }
  }
}

#define TRY_EXCLUSIVE(title, size, between)                                          \
  do {                                                                               \
    uint32_t failed;                                                                 \
    __asm__ volatile("ldrex" size " r0, [%1]; adds r0, 0x81;" between "; strex" size \
                     " %0, r0, [%1]"                                                 \
                     : "=&r"(failed)                                                 \
                     : "r"(&shared)                                                  \
                     : "r0", "r1", "cc", "memory");                                  \
    say(title ": failed %, value %", failed, shared);                                \
  } while (0)

static void exclusives(void) {
  TRY_EXCLUSIVE("word", "", "nop");
  TRY_EXCLUSIVE("byte", "b", "nop");
  TRY_EXCLUSIVE("halfword", "h", "b 1f; 1:");
  TRY_EXCLUSIVE("after clrex", "", "clrex");
  TRY_EXCLUSIVE("after an exception", "", "svc 0");
  TRY_EXCLUSIVE("a second store", "", "strex r1, r0, [%1]");
}

static void bit_bands(void) {
  shared = 0xF0;
  WORD(BIT_ALIAS(&shared, 31)) = 1;
  WORD(BIT_ALIAS(&shared, 4)) = 0xFE;
  BYTE(BIT_ALIAS(&shared, 9)) = 3;
  say("bits in RAM: %, read back % %", shared, WORD(BIT_ALIAS(&shared, 5)),
      WORD(BIT_ALIAS(&shared, 4)));
  UART_DIVIDER = 16;
  WORD(BIT_ALIAS(&UART_DIVIDER, 8)) = 1;
  say("bits in a peripheral: %, read back %", UART_DIVIDER, WORD(BIT_ALIAS(&UART_DIVIDER, 4)));
}

static void uart(void) {
  UART_CONTROL = 1;
  for (const char* text = "polled\n"; *text != '\0'; ++text) {
    while ((UART_STATE & 1) != 0) {
    }
    UART_DATA = (uint8_t)*text;
  }
  unsent = "y interrupt\n";
  NVIC_ISER = 2;
  UART_CONTROL = 5;
  UART_DATA = 'b';
  while (*unsent != '\0') {
  }
}

int main(void) {
  exclusives();
  bit_bands();
  uart();
  return 0;
}
