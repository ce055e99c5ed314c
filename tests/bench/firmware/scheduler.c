// Three tasks, switched round robin by a 1 kHz tick on the 25 MHz clock.
#include <stdlib.h>

#include "srsim/runtime.h"

#define REGISTER(address) (*(volatile uint32_t*)(address))

enum { TASKS = 3, STACK_WORDS = 256, SAVED_WORDS = 8, FRAME_WORDS = 8, ROUNDS = 300 };

static uint32_t stacks[TASKS][STACK_WORDS] __attribute__((aligned(8)));
static uint32_t* saved_sp[TASKS];
static unsigned running;
static volatile uint32_t results[TASKS];

static void yield(void) {
  REGISTER(0xE000ED04) = 1u << 28;  // PendSV
  __asm__ volatile("dsb\n isb");
}

void SysTick_Handler(void) { yield(); }

__attribute__((used)) uint32_t* switch_task(uint32_t* sp) {
  if (sp != NULL) {
    saved_sp[running] = sp;
  }
  running = (running + 1) % TASKS;
  return saved_sp[running];
}

__attribute__((naked)) void PendSV_Handler(void) {
  __asm__(
      "mrs r0, psp\n cbz r0, 1f\n stmdb r0!, {r4-r11}\n"
      "1: bl switch_task\n ldmia r0!, {r4-r11}\n msr psp, r0\n mvn lr, #2\n bx lr");
}

__attribute__((noipa)) static uint32_t crc_of(const uint8_t* bytes, unsigned count, uint32_t crc) {
  while (count-- != 0) {
    crc ^= *bytes++;
    for (int bit = 0; bit < 8; ++bit) {
      crc = crc >> 1 ^ (crc & 1 ? 0xEDB88320 : 0);
    }
  }
  return crc;
}

static void task(uint32_t number) {
  uint8_t message[64] = {0};
  uint32_t crc = number;
  for (uint32_t i = 0; i < ROUNDS * 256; ++i) {
    message[i % sizeof message] = (uint8_t)crc;
    crc = crc_of(message, sizeof message, crc);
  }
  results[number] = crc | 1;
  while (number != 0 || results[1] == 0 || results[2] == 0) {
    yield();
  }
  srsim_metric("check", results[0] ^ results[1] ^ results[2]);
  exit(0);
}

int main(void) {
  for (unsigned i = 0; i < TASKS; ++i) {
    uint32_t* frame = stacks[i] + STACK_WORDS - FRAME_WORDS;
    frame[0] = i;
    frame[6] = (uint32_t)task & ~1u;
    frame[7] = 1u << 24;  // Thumb
    saved_sp[i] = frame - SAVED_WORDS;
  }
  __asm__ volatile("msr psp, %0" ::"r"(0));
  REGISTER(0xE000ED20) = 0xFFFF0000;  // the least priority for PendSV and SysTick
  REGISTER(0xE000E014) = 25000 - 1;
  REGISTER(0xE000E010) = 7;
  yield();
  return 1;
}
