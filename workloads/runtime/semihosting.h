// SPDX-License-Identifier: MIT
#ifndef SRSIM_SEMIHOSTING_H
#define SRSIM_SEMIHOSTING_H

#include <stdint.h>

enum {
  SYS_OPEN = 0x01,
  SYS_WRITE = 0x05,
  SYS_READ = 0x06,
  SYS_GET_CMDLINE = 0x15,
  SYS_EXIT_EXTENDED = 0x20,
};

static inline int32_t semihost(uint32_t operation, uintptr_t* parameters) {
  register uint32_t r0 __asm__("r0") = operation;
  register uintptr_t* r1 __asm__("r1") = parameters;
  __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
  return (int32_t)r0;
}

#endif
