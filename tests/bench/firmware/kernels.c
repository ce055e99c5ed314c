// Programs of different kinds for the speed benchmark: `kernel=NAME scale=N`. Each prints a check.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "srsim/runtime.h"

#define KERNEL __attribute__((noinline)) static uint32_t

static uint32_t next_random(uint32_t* state) {
  *state ^= *state << 13;
  *state ^= *state >> 17;
  return *state ^= *state << 5;
}

KERNEL alu(uint32_t scale) {
  uint32_t state = 1;
  uint32_t sum = 0;
  for (uint32_t i = 0; i < scale * 2000000; ++i) {
    sum += next_random(&state) ^ i;
  }
  return sum;
}

KERNEL copy(uint32_t scale) {
  static uint8_t from[16384];
  static uint8_t to[16384];
  uint32_t sum = 0;
  for (uint32_t i = 0; i < scale * 2000; ++i) {
    from[i % sizeof from] = (uint8_t)i;
    memcpy(to, from, sizeof to - i % 64);
    sum += to[i / 2 % sizeof to];
  }
  return sum;
}

static int compare_words(const void* left, const void* right) {
  const uint32_t a = *(const uint32_t*)left;
  const uint32_t b = *(const uint32_t*)right;
  return (a > b) - (a < b);
}

enum { SORTED = 4096 };

// By the library, through a function pointer, and by Shell's method, inline.
KERNEL sort(uint32_t scale) {
  static uint32_t first[SORTED];
  static uint32_t second[SORTED];
  uint32_t state = 1;
  uint32_t sum = 0;
  for (uint32_t round = 0; round < scale * 3; ++round) {
    for (unsigned i = 0; i < SORTED; ++i) {
      first[i] = second[i] = next_random(&state);
    }
    qsort(first, SORTED, sizeof *first, compare_words);
    for (unsigned gap = 1093; gap > 0; gap /= 3) {
      for (unsigned i = gap; i < SORTED; ++i) {
        const uint32_t value = second[i];
        unsigned j = i;
        for (; j >= gap && second[j - gap] > value; j -= gap) {
          second[j] = second[j - gap];
        }
        second[j] = value;
      }
    }
    sum += first[round % SORTED] + second[SORTED / 2];
  }
  return sum;
}

__attribute__((noipa)) uint32_t fibonacci(uint32_t n) {
  return n < 2 ? n : (fibonacci(n - 1) ^ 1) + (fibonacci(n - 2) ^ 1);
}

KERNEL recursion(uint32_t scale) {
  uint32_t sum = 0;
  for (uint32_t i = 0; i < scale; ++i) {
    sum += fibonacci(26);
  }
  return sum;
}

__attribute__((noipa)) uint32_t mix(uint32_t state, uint32_t word) {
  const uint32_t sum = next_random(&state) + 3 * word;
  return (sum ^ sum >> 7) * (sum | 1) + word;
}

KERNEL calls(uint32_t scale) {
  uint32_t state = 1;
  for (uint32_t i = 0; i < scale * 1000000; ++i) {
    state = mix(state, i);
  }
  return state;
}

// Euclid's algorithm, and decimal digits by a divisor that the compiler does not know.
KERNEL division(uint32_t scale) {
  static volatile int32_t ten = 10;
  uint32_t state = 1;
  uint32_t sum = 0;
  for (uint32_t i = 0; i < scale * 30000; ++i) {
    uint32_t a = next_random(&state);
    for (uint32_t b = next_random(&state); b != 0;) {
      const uint32_t rest = a % b;
      a = b;
      b = rest;
    }
    const int32_t base = ten;
    for (int32_t number = (int32_t)state; number != 0; number /= base) {
      sum += (uint32_t)(number % base);
    }
    sum += a;
  }
  return sum;
}

enum { TAPS = 32, SAMPLES = 1024 };

// A FIR filter, and a biquad after it.
KERNEL dsp(uint32_t scale) {
  static float taps[TAPS];
  static float samples[SAMPLES + TAPS];
  uint32_t state = 1;
  for (unsigned i = 0; i < SAMPLES + TAPS; ++i) {
    samples[i] = (float)(next_random(&state) % 2001) / 1000 - 1;
    taps[i % TAPS] = samples[i] / TAPS;
  }
  float delayed[2] = {0, 0};
  float energy = 0;
  for (uint32_t i = 0; i < scale * 30000; ++i) {
    float x = 0;
    for (unsigned tap = 0; tap < TAPS; ++tap) {
      x += taps[tap] * samples[i % SAMPLES + tap];
    }
    const float y = 0.2f * x + delayed[0];
    delayed[0] = 0.4f * x + 0.37f * y + delayed[1];
    delayed[1] = 0.2f * x - 0.2f * y;
    energy = 0.999f * energy + y * y;
  }
  return (uint32_t)(energy * 1e6f);
}

KERNEL formatting(uint32_t scale) {
  uint32_t state = 1;
  for (uint32_t i = 0; i < scale * 600; ++i) {
    const unsigned long word = next_random(&state);
    printf("%6lu %08lx %-8s %.6f\n", (unsigned long)i, word, i % 2 ? "odd" : "even",
           word / 65536.0);
  }
  (void)fflush(stdout);
  return state;
}

// A threaded interpreter: each step is a jump through a register.
KERNEL indirect(uint32_t scale) {
  static void* const steps[] = {&&add, &&shift, &&add, &&flip, &&shift, &&flip, &&add, &&loop};
  void* const volatile* next = (void* const volatile*)steps;
  uint32_t left = scale * 250000;
  uint32_t value = 1;
add:
  value += left;
  goto** next++;
shift:
  value ^= value >> 3;
  goto** next++;
flip:
  value = ~value * 5;
  goto** next++;
loop:
  next = (void* const volatile*)steps;
  if (--left != 0) {
    goto add;
  }
  return value;
}

#define TEN_TIMES(text) text text text text text text text text text text
#define DIVIDE "udiv ip, %0, %1\n mla %0, %0, %2, ip\n adds %0, #1\n"

KERNEL division_sites(uint32_t scale) {
  uint32_t value = 1;
  for (uint32_t i = 1; i <= scale * 2000; ++i) {
    __asm__(TEN_TIMES(TEN_TIMES(DIVIDE DIVIDE DIVIDE DIVIDE DIVIDE))
            : "+l"(value)
            : "r"(i), "r"(69069)
            : "ip", "cc");
  }
  return value;
}

// The counter lies between the instructions that change it.
KERNEL shared_page(uint32_t scale) {
  uint32_t left = scale * 100000;
  uint32_t count;
  __asm__ volatile(
      "adr ip, 2f\n 1: ldr %1, [ip]\n adds %1, #1\n str %1, [ip]\n subs %0, #1\n bne 1b\n"
      "b 3f\n .balign 4\n 2: .word 0\n 3:"
      : "+l"(left), "=&l"(count)
      :
      : "ip", "cc", "memory");
  return count;
}

// Three of four words are unaligned.
KERNEL unaligned(uint32_t scale) {
  static uint8_t bytes[1028];
  uint32_t hash = 1;
  for (uint32_t round = 0; round < scale * 1000; ++round) {
    bytes[round % sizeof bytes] = (uint8_t)hash;
    for (unsigned i = 0; i < 1024; ++i) {
      uint32_t word;
      memcpy(&word, bytes + i, sizeof word);
      hash = (hash ^ word) * 16777619;
    }
  }
  return hash;
}

KERNEL atomics(uint32_t scale) {
  static uint32_t counter;
  for (uint32_t i = 0; i < scale * 500000; ++i) {
    __atomic_fetch_add(&counter, i, __ATOMIC_RELAXED);
  }
  return counter;
}

void SVC_Handler(void) {}

KERNEL exceptions(uint32_t scale) {
  for (uint32_t i = 0; i < scale * 10000; ++i) {
    __asm__ volatile("svc 0");
  }
  return scale;
}

void SysTick_Handler(void) {}

KERNEL interrupted_alu(uint32_t scale) {
  *(volatile uint32_t*)0xE000E014 = 1000 - 1;  // SysTick's period
  *(volatile uint32_t*)0xE000E010 = 7;
  return alu(scale);
}

int main(int argc, char** argv) {
  static uint32_t (*const kernels[])(uint32_t) = {
      alu,       copy,       sort,       recursion,       division,
      dsp,       formatting, indirect,   division_sites,  shared_page,
      unaligned, atomics,    exceptions, interrupted_alu, calls};
  srsim_option kernel = SRSIM_CHOICE("kernel",
                                     "alu|copy|sort|recursion|division|dsp|printf|indirect|"
                                     "division-sites|shared-page|unaligned|atomics|exceptions|"
                                     "interrupted-alu|calls",
                                     "the program");
  srsim_option scale = SRSIM_NUMBER("scale", 100, 1, 2000, "the amount of work");
  srsim_parse_options(argc, argv, (srsim_option* const[]){&kernel, &scale, NULL});
  srsim_metric("check", kernels[kernel.value]((uint32_t)scale.value));
  return 0;
}
