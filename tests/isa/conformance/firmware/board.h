// What the bare-metal test programs share. They use no library and nothing of srsim's.
#pragma once

#include <stdint.h>

#define WORD(address) (*(volatile uint32_t*)(address))
#define BYTE(address) (*(volatile uint8_t*)(address))

#define SYST_CSR WORD(0xE000E010)
#define SYST_RVR WORD(0xE000E014)
#define SYST_CVR WORD(0xE000E018)
#define NVIC_ISER WORD(0xE000E100)
#define NVIC_ICER WORD(0xE000E180)
#define NVIC_ISPR WORD(0xE000E200)
#define NVIC_ICPR WORD(0xE000E280)
#define NVIC_IABR WORD(0xE000E300)
#define IRQ_PRIORITY(irq) BYTE(0xE000E400 + (irq))
#define ICSR WORD(0xE000ED04)
#define VTOR WORD(0xE000ED08)
#define AIRCR WORD(0xE000ED0C)
#define SCR WORD(0xE000ED10)
#define CCR WORD(0xE000ED14)
#define SYSTEM_PRIORITY(exception) BYTE(0xE000ED14 + (exception))
#define SHCSR WORD(0xE000ED24)
#define CFSR WORD(0xE000ED28)
#define HFSR WORD(0xE000ED2C)
#define BFAR WORD(0xE000ED38)
#define CPACR WORD(0xE000ED88)
#define STIR WORD(0xE000EF00)
#define FPCCR WORD(0xE000EF34)
#define FPCAR WORD(0xE000EF38)
#define FPDSCR WORD(0xE000EF3C)

enum { SVCALL = 11, PENDSV = 14, SYSTICK = 15, IRQ0 = 16, VECTOR_COUNT = 48 };
enum { PENDSTCLR = 1 << 25, PENDSTSET = 1 << 26, PENDSVSET = 1 << 28 };

#define RUN(text) __asm__ volatile(text ::: "memory")
#define BARRIER() RUN("dsb; isb")
#define SET_SPECIAL(name, value) __asm__ volatile("msr " #name ", %0; isb" ::"r"(value) : "memory")
#define SPECIAL(name)                                  \
  ({                                                   \
    uint32_t value_;                                   \
    __asm__ volatile("mrs %0, " #name : "=r"(value_)); \
    value_;                                            \
  })

typedef struct {
  uint32_t r0, r1, r2, r3, r12, lr, pc, xpsr;
  uint32_t s[16], fpscr;  // only if bit 4 of EXC_RETURN is clear
} stack_frame;

typedef void (*handler)(void);
extern const handler vectors[VECTOR_COUNT];

// Every exception comes here, unless the program defines `pendsv`.
void on_exception(stack_frame* frame, uint32_t exc_return);
void pendsv(void);

uint32_t semihost(uint32_t operation, const void* parameter);
// Prints one line. Each '%' stands for a 32-bit argument, in hexadecimal.
void say(const char* format, ...);
__attribute__((noreturn)) void finish(uint32_t status);
