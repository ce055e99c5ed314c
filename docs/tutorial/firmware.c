// SPDX-License-Identifier: MIT
// The CRC-32 of 4 KiB, in software and on the accelerator.
#include <srsim/marker.h>
#include <srsim/runtime.h>

#define CRC_DATA (*(volatile uint32_t*)0x40023000)
#define CRC_RESULT (*(volatile uint32_t*)0x40023004)

enum { WORDS = 1024 };
static uint32_t message[WORDS];
static uint32_t table[4][256];

// table[k][b] is the effect of byte b when k more bytes follow it.
static void make_tables(void) {
  for (uint32_t byte = 0; byte < 256; ++byte) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 32; ++bit) {
      crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320 : 0);
      table[bit / 8][byte] = crc;
    }
  }
}

// Slicing by four: a look-up for each byte, and no work for each bit.
static uint32_t in_software(void) {
  // Each table gets a register of its own, which saves three additions for each word.
  const uint32_t *t0 = table[0], *t1 = table[1], *t2 = table[2], *t3 = table[3];
  SRSIM_KEEP(t1);
  SRSIM_KEEP(t2);
  SRSIM_KEEP(t3);
  uint32_t crc = UINT32_MAX;
#pragma GCC unroll 8
  for (int i = 0; i < WORDS; ++i) {
    crc ^= message[i];
    crc = t3[crc & 255] ^ t2[crc >> 8 & 255] ^ t1[crc >> 16 & 255] ^ t0[crc >> 24];
  }
  return ~crc;
}

static uint32_t on_accelerator(void) {
#pragma GCC unroll 8
  for (int i = 0; i < WORDS; ++i) {
    CRC_DATA = message[i];
  }
  return CRC_RESULT;
}

int main(void) {
  make_tables();
  for (uint32_t i = 0; i < WORDS; ++i) {
    message[i] = i * 2654435761u;
  }

  SRSIM_BEGIN("software");
  uint32_t expected = in_software();
  SRSIM_KEEP(expected);
  SRSIM_END("software");

  SRSIM_BEGIN("accelerator");
  const uint32_t actual = on_accelerator();
  SRSIM_END("accelerator");

  srsim_metric("crc", actual);
  srsim_metric("agree", actual == expected);
  return actual != expected;
}
