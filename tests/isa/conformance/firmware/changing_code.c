// Code that is written to RAM, run, changed and run again, in each way that a simulator might miss.
#include "board.h"

enum { ADD_1 = 0x3001, NOP = 0xBF00, RETURN = 0x4770, CMP_0 = 0x2800, ITT_NE = 0xBF1C };
enum { PAGE = 4096, MIRROR = 0x400000 };

static volatile uint16_t* const ram = (uint16_t*)0x20020000;

static uint32_t call(volatile uint16_t* code, uint32_t r0, uint32_t r1) {
  BARRIER();
  return ((uint32_t(*)(uint32_t, uint32_t))((uintptr_t)code | 1))(r0, r1);
}

static void write_adder(volatile uint16_t* code, unsigned length) {
  for (unsigned i = 0; i < length; ++i) {
    code[i] = ADD_1;
  }
  code[length] = RETURN;
}

static void grow_and_shrink(volatile uint16_t* written, volatile uint16_t* run) {
  for (unsigned round = 0; round < 12; ++round) {
    write_adder(written, round * 5 % 13);
    // Often enough for a simulator to treat the code as hot.
    uint32_t sum = 0;
    for (unsigned i = 0; i < 20; ++i) {
      sum = call(run, sum, 0);
    }
    say("round %: %", round, sum);
  }
}

static void keep_the_size(void) {
  write_adder(ram, 4);
  say("four narrow: %", call(ram, 0, 0));
  WORD(ram) = 0x0007F100;  // add.w r0, r0, #7
  say("one wide, two narrow: %", call(ram, 0, 0));
  ram[0] = CMP_0;
  ram[1] = ITT_NE;
  say("conditional: % %", call(ram, 0, 0), call(ram, 1, 0));
  BYTE(ram + 3) = 9;
  say("one byte changed: %", call(ram, 1, 0));
}

static void patch_itself(void) {
  ram[0] = 0x8008;             // strh r0, [r1]
  WORD(ram + 1) = 0x8F6FF3BF;  // isb
  ram[3] = NOP;
  ram[4] = RETURN;
  for (uint32_t value = 1; value < 4; ++value) {
    say("patched itself: %", call(ram, 0x2000 | value, (uintptr_t)&ram[3]));  // movs r0, #value
  }
}

static void load_from_the_host(void) {
  write_adder(ram, 2);
  say("before the host writes: %", call(ram, 0, 0));
  const uint32_t open[] = {(uintptr_t) ":semihosting-features", 0, 21};
  const uint32_t read[] = {semihost(0x01, open), (uintptr_t)ram, 1};
  semihost(0x06, read);  // 'S' becomes the constant of the first add
  say("after: %", call(ram, 0, 0));
}

int main(void) {
  volatile uint16_t* const mirror = ram + MIRROR / 2;
  for (unsigned i = 0; i < 3 * PAGE / 2; i += 64) {
    ram[i] = NOP;  // each page is plain data first
  }
  grow_and_shrink(ram, ram);
  grow_and_shrink(ram + PAGE / 2 - 3, ram + PAGE / 2 - 3);
  grow_and_shrink(mirror + PAGE, ram + PAGE);
  grow_and_shrink(ram + PAGE + 1024, mirror + PAGE + 1024);
  keep_the_size();
  patch_itself();
  load_from_the_host();
  return 0;
}
