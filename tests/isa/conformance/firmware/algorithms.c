// Ordinary C, for what compilers make of it: IT blocks, jump tables, tail calls, library helpers.
#include "board.h"

static uint32_t state = 1;
static uint32_t draw(void) { return state = state * 1664525 + 1013904223; }

static void sort(int16_t* first, int16_t* last) {
  if (last - first < 2) {
    return;
  }
  int16_t* split = first;
  for (int16_t* at = first; at != last; ++at) {
    const int16_t value = *at;
    if (value <= last[-1]) {
      *at = *split;
      *split++ = value;
    }
  }
  sort(first, split - 1);
  sort(split, last);
}

static uint32_t crc(const uint8_t* bytes, unsigned size) {
  uint32_t sum = ~0U;
  for (unsigned bit = 0; bit < 8 * size; ++bit) {
    sum = ((sum ^ bytes[bit / 8] >> bit % 8) & 1) != 0 ? sum >> 1 ^ 0xEDB88320 : sum >> 1;
  }
  return ~sum;
}

__attribute__((noinline)) static int32_t interpret(uint32_t code, int32_t value) {
  const int32_t operand = (int32_t)(code >> 20) + 1;
  switch (code >> 8 & 7) {
    case 0:
      return value / operand;
    case 1:
      return value % operand;
    case 2:
      return value > 2047 ? 2047 : value < -2048 ? -2048 : value;
    case 3:
      return value < 0 ? ~value : operand;
    case 4:
      return __builtin_clz(code | 1);
    case 5:
      return (int32_t)((int64_t)value * 0x123456789 / (operand * 0x10001LL));
    default:
      return value ^ (int32_t)(code >> 3);
  }
}

// In RAM, so that a call to it needs a veneer.
__attribute__((noinline, section(".ram_code"))) static float smooth(float mean, float sample) {
  return sample > mean ? mean + (sample - mean) / 3 : mean * 0.75F;
}

int main(void) {
  static int16_t samples[48];
  int32_t value = 12345;
  uint32_t sum = 0;
  float mean = 0;
  double energy = 0;
  for (unsigned i = 0; i < 48; ++i) {
    samples[i] = (int16_t)(draw() >> 16);
    value = interpret(draw(), value);
    sum += (uint32_t)value;
    mean = smooth(mean, samples[i]);
    energy += (double)mean * mean / (i + 1);
  }
  sort(samples, samples + 48);
  say("sorted %, interpreted %", crc((const uint8_t*)samples, sizeof samples), sum);
  say("mean %, energy %", (uint32_t)(int32_t)mean, (uint32_t)(energy / 4));
  return 0;
}
