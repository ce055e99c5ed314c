// Runs random bit patterns, valid or not, and prints the fault or a hash of the state after each.
#include "board.h"

enum { RETURN = 0x4770, CORE = 13, WORDS = CORE + 32, APSR = WORDS, FPSCR };

#ifndef SEED
#define SEED 1
#endif

static volatile uint16_t* const code = (uint16_t*)0x20020000;
static uint32_t state[FPSCR + 1];
static volatile uint32_t fault;

static uint32_t draw(void) {
  static uint32_t word = SEED;
  word ^= word << 13;
  word ^= word >> 17;
  word ^= word << 5;
  return word;
}

void on_exception(stack_frame* frame, uint32_t exc_return) {
  (void)exc_return;
  fault = CFSR;
  CFSR = fault;
  frame->pc = frame->lr & ~1U;
}

__attribute__((naked)) static void run_on(uint32_t* registers __attribute__((unused))) {
  __asm__(
      "push {r0, r4-r11, lr}; vpush {s16-s31}; add r1, r0, #52; vldm r1!, {s0-s31}\n"
      "ldm r1, {r1, r2}; msr apsr_nzcvqg, r1; vmsr fpscr, r2\n"
      "movw lr, #1; movt lr, #0x2002; ldm r0, {r0-r12}; blx lr\n"
      "ldr lr, [sp, #64]; stm lr!, {r0-r12}; vstm lr!, {s0-s31}; mrs r1, apsr; vmrs r2, fpscr\n"
      "stm lr, {r1, r2}; vpop {s16-s31}; pop {r0, r4-r11, pc}");
}

// The bits that are fixed, those that are drawn, and the fields that name a core register. These
// are kept below SP, whose use the architecture leaves open.
static const struct {
  uint32_t fixed, drawn, registers;
} groups[] = {
    {0xEA000000, 0x01FF7FFF, 0xF0F0F},  // data processing with a shifted register
    {0xF0000000, 0x05FF7FFF, 0xF0F00},  // with a modified immediate
    {0xF2000000, 0x01FF7FDF, 0xF0F00},  // with a plain immediate
    {0xFA00F000, 0x00FF0FFF, 0xF0F0F},  // with registers
    {0xFB000000, 0x00FFFFFF, 0xFFF0F},  // multiplication
    {0xFB000000, 0x007FFF3F, 0xFFF0F},
    {0xFB00F000, 0x007F0F3F, 0xF0F0F},
    {0xEE000A00, 0x00FFF1EF, 0},  // floating point, in both precisions
    {0xEEB00A40, 0x004FF1AF, 0},
    {0xEE000A10, 0x00FFF180, 0xF000},  // moves to and from the FPU
    {0xEC400A10, 0x001FF12F, 0xFF000},
    {0xEE000000, 0x11FFFFFF, 0xF000},  // other coprocessors, and Advanced SIMD
    {0xFE000A00, 0x00FFF1FF, 0},       // ARMv8-M floating point
};

// The architecture calls these UNPREDICTABLE. QEMU runs them, and srsim faults.
static int is_unpredictable(uint32_t encoding) {
  return (encoding & 0xFFF0F0F0) == 0xFB00F010 ||   // MLS with Ra = PC
         (encoding & 0xFFF0F0E0) == 0xFB60F000 ||   // SMMLS with Ra = PC
         (encoding & 0xFFE0013F) == 0xEC40003F ||   // VMOV of s31 and the next
         (encoding & 0xFF7070C0) == 0xF3200000 ||   // SSAT16 and USAT16, which have bits to spare
         ((encoding & 0xFFD0F0C0) == 0xFA90F080 &&  // REV or CLZ whose two Rm differ
          (encoding >> 16 & 15) != (encoding & 15));
}

static uint32_t draw_encoding(void) {
  const unsigned group = draw() % (sizeof groups / sizeof *groups);
  uint32_t encoding = groups[group].fixed | (draw() & groups[group].drawn);
  for (unsigned shift = 0; shift < 20; shift += 4) {
    if (((encoding & groups[group].registers) >> shift & 15) >= CORE) {
      encoding -= 8U << shift;
    }
  }
  return is_unpredictable(encoding) ? draw_encoding() : encoding;
}

static void draw_state(void) {
  static const uint32_t edges[] = {0,   1,          0x80008000, 0x80000000,
                                   ~0U, 0x7FFFFFFF, 0x7FFF7FFF, 0x7F800000};
  for (unsigned i = 0; i < WORDS; ++i) {
    state[i] = draw() % 2 == 0 ? draw() : edges[draw() % 8];
  }
  // The sticky flags start clear.
  state[APSR] = draw() & 0xF00F0000;
  state[FPSCR] = draw() & 0xF7C00000;
}

int main(void) {
  for (unsigned n = 0; n < 12000; ++n) {
    const uint32_t encoding = draw_encoding();
    code[0] = (uint16_t)(encoding >> 16);
    code[1] = (uint16_t)encoding;
    code[2] = RETURN;
    draw_state();
    fault = 0;
    BARRIER();
    run_on(state);
    uint32_t hash = 0;
    for (unsigned i = 0; i < WORDS; ++i) {
      hash = hash * 33 + state[i];
    }
    say("%: fault % registers % apsr % fpscr %", encoding, fault, hash, state[APSR], state[FPSCR]);
  }
  return 0;
}
