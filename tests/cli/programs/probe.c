// A guest whose every behaviour the tests of the commands choose by an argument.
#include <stdio.h>

#include "srsim/marker.h"
#include "srsim/runtime.h"

#define PRNG_OUT (*(volatile uint32_t*)0xE0101020)
#define INFO (*(volatile uint32_t*)0xE0101004)

static srsim_option loops = SRSIM_NUMBER("loops", 10, 1, UINT32_MAX, "calls of leaf()");
static srsim_option scale = SRSIM_NUMBER("scale", 1, 0, 1000, "x is this times the seed");
static srsim_option fault_at = SRSIM_NUMBER("fault_at", 0, 0, 1000, "the seed that faults");
static srsim_option wait_at = SRSIM_NUMBER("wait_at", 0, 0, 1000, "the seed that waits for `go`");
static srsim_option status = SRSIM_NUMBER("status", 0, 0, 1000, "the exit status");
static srsim_option extra = SRSIM_CHOICE("extra", "none|markup|chatter|echo", "more output");

__attribute__((noipa)) uint32_t leaf(void) { return PRNG_OUT; }

__attribute__((noipa)) uint32_t branch(uint32_t count) {
  uint32_t sum = 0;
  while (count-- > 0) {
    sum += leaf();
  }
  return sum;
}

__attribute__((noipa)) void wild_store(void) { *(volatile uint32_t*)0x60000000 = 1; }

// Whether the host has a file named "go", by semihosting's SYS_OPEN.
static bool may_go(void) {
  const uintptr_t block[] = {(uintptr_t) "go", 0, 2};
  register int32_t r0 __asm__("r0") = 1;
  register const uintptr_t* r1 __asm__("r1") = block;
  __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
  return r0 != -1;
}

static void print_extra(void) {
  if (extra.value == 1) {
    srsim_print("<script>alert(\"a,b\")</script>=1\n@sum(A1)=2\ncycles=3\n\xFF\x1B[2J=4\n");
  }
  while (extra.value == 2) {
    srsim_print("chatter chatter chatter chatter chatter chatter chatter chatter chatter\n");
  }
  for (int letter = 0; extra.value == 3 && (letter = getchar()) != EOF;) {
    srsim_print((char[]){(char)letter, 0});
  }
}

int main(int argc, char** argv) {
  srsim_parse_options(
      argc, argv,
      (srsim_option* const[]){&loops, &scale, &fault_at, &wait_at, &status, &extra, NULL});
  const uint32_t seed = srsim_seed.low;
  srsim_metric("x", (int64_t)(seed * scale.value));
  srsim_metric("adder_bits", INFO & 0xFF);
  if (fault_at.given && seed == fault_at.value) {
    wild_store();
  }
  while (wait_at.given && seed == wait_at.value && !may_go()) {
  }
  SRSIM_BEGIN("work");
  uint32_t sum = branch((uint32_t)loops.value);
  SRSIM_KEEP(sum);
  SRSIM_END("work");
  srsim_metric("random", sum);
  print_extra();
  return (int)status.value;
}
