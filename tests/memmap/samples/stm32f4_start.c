// Starts an STM32F407 in the way of its vendor's libraries, from flash, with every wait on a flag.
#include <stdint.h>

#define WORD(address) (*(volatile uint32_t*)(address))
#define BIT_BAND(address, bit) WORD(0x42000000u + ((address)-0x40000000u) * 32u + (bit)*4u)
#define AWAIT(address, mask, value)             \
  while ((WORD(address) & (mask)) != (value)) { \
  }

enum {
  RCC_CR = 0x40023800,
  RCC_PLLCFGR = 0x40023804,
  RCC_CFGR = 0x40023808,
  RCC_BDCR = 0x40023870,
  RCC_CSR = 0x40023874,
  PWR_CR = 0x40007000,
  PWR_CSR = 0x40007004,
  FLASH_ACR = 0x40023C00,
  USART2_SR = 0x40004400,
  USART2_DR = 0x40004404,
};

extern uint32_t _sidata[], _sdata[], _edata[], _estack[];
char greeting[] = "clocks are up\n";

static void set_up_clocks(void) {
  AWAIT(RCC_CR, 3, 3)  // the internal oscillator runs from reset
  *(volatile uint8_t*)(RCC_CR + 2) = 1;
  AWAIT(RCC_CR, 1u << 17, 1u << 17)
  BIT_BAND(RCC_CR, 24) = 0;
  AWAIT(RCC_CR, 1u << 25, 0)
  WORD(RCC_PLLCFGR) = 0x07405408;
  BIT_BAND(RCC_CR, 24) = 1;
  AWAIT(RCC_CR, 1u << 25, 1u << 25)
  AWAIT(PWR_CSR, 1u << 14, 1u << 14)
  WORD(PWR_CR) |= 1u << 16 | 1u << 8;
  AWAIT(PWR_CSR, 3u << 16, 1u << 16)
  WORD(RCC_BDCR) |= 1;
  AWAIT(RCC_BDCR, 2, 2)
  BIT_BAND(RCC_CSR, 0) = 1;
  AWAIT(RCC_CSR, 2, 2)
  *(volatile uint8_t*)FLASH_ACR = 5;
  AWAIT(FLASH_ACR, 7, 5)
  WORD(RCC_CFGR) |= 2;
  AWAIT(RCC_CFGR, 0xC, 8)
}

void Reset_Handler(void) {
  for (volatile uint32_t *from = _sidata, *to = _sdata; to != _edata;) {
    *to++ = *from++;
  }
  set_up_clocks();
  for (const char* next = greeting; *next != '\0'; ++next) {
    AWAIT(USART2_SR, 0x80, 0x80)
    WORD(USART2_DR) = (uint8_t)*next;
  }
  __asm__ volatile("movs r0, #0x18; ldr r1, =0x20026; bkpt 0xAB");  // SYS_EXIT
}

__attribute__((used, section(".isr_vector"))) static void* const vectors[] = {_estack,
                                                                              Reset_Handler};
