// Random regions over an arena, and random accesses there: with privilege and without. Each
// instruction runs often enough to be bound and hot while the regions change under it.
#include "board.h"

#define MPU_CTRL WORD(0xE000ED94)
#define MPU_RNR WORD(0xE000ED98)
#define MPU_RBAR WORD(0xE000ED9C)
#define MPU_RASR WORD(0xE000EDA0)
#define MMFAR WORD(0xE000ED34)

enum { ARENA = 0x20100000, DATA_SIZE = 704, ARENA_SIZE = 992, ROUNDS = 48, PROBES = 96 };
enum { ENABLE = 1, PRIVDEFENA = 4, VALID = 16, FULL_ACCESS = 3, MMFAR_VALID = 1 << 7 };
enum { MEM_MANAGE_ENABLE = 1 << 16, THUMB = 1 << 24 };

static uint32_t state = 1;
static volatile uint32_t resume_at, sum, faults;

static uint32_t below(uint32_t bound) {
  state = state * 1664525 + 1013904223;
  return (state >> 12) % bound;
}

static void add_to_sum(uint32_t value) { sum = sum * 33 + value; }

void on_exception(stack_frame* frame, uint32_t exc_return) {
  (void)exc_return;
  if (SPECIAL(ipsr) == SVCALL) {
    SET_SPECIAL(control, 0);
    return;
  }
  const uint32_t status = CFSR;
  add_to_sum(SPECIAL(ipsr) + status + frame->pc);
  add_to_sum((status & MMFAR_VALID) != 0 ? MMFAR : 0);
  faults = faults + 1;
  CFSR = status;
  frame->pc = resume_at & ~1U;
  frame->xpsr = THUMB | (frame->xpsr & 1 << 9);
}

static void set_region(uint32_t number, uint32_t base, uint32_t size_bits, uint32_t attributes) {
  MPU_RBAR = base | VALID | number;
  MPU_RASR = attributes | (size_bits - 1) << 1;
}

static void set_random_region(uint32_t number) {
  static const uint8_t permissions[] = {0, 1, 2, 3, 3, 3, 5, 6, 7};
  const uint32_t size_bits = 5 + below(7);
  const uint32_t base = ARENA + (below(ARENA_SIZE) >> size_bits << size_bits);
  const uint32_t execute_never = below(4) == 0;
  const uint32_t permission = permissions[below(sizeof permissions)];
  const uint32_t subregions = size_bits >= 8 && below(2) == 0 ? below(256) : 0;
  const uint32_t enabled = below(6) != 0;
  MPU_RNR = number;
  MPU_RASR = 0;
  set_region(number, base, size_bits,
             execute_never << 28 | permission << 24 | subregions << 8 | enabled);
}

// Runs `code` with r0 = `address`. The handler resumes after it.
#define PROBE(address, code)                                                              \
  __asm__ volatile("adr.w r0, 9f; str r0, [%1]; mov r0, %0\n" code "\n9:" ::"r"(address), \
                   "r"(&resume_at)                                                        \
                   : "r0", "r1", "r2", "r3", "lr", "cc", "memory")

static void probe(void) {
  const uint32_t byte = ARENA + below(DATA_SIZE - 64);
  const uint32_t word = byte & ~3U;
  switch (below(10)) {
    case 0:
      PROBE(byte, "ldrb r1, [r0]");
      break;
    case 1:
      PROBE(byte & ~1U, "strh r1, [r0]");
      break;
    case 2:
      PROBE(word, "ldm r0, {r1-r3}");
      break;
    case 3:  // QEMU 10 checks only the first word, so both lie in one granule
      PROBE(word & ~7U, "strd r1, r2, [r0]");
      break;
    case 4:
      PROBE(word, "vstm r0, {s0-s11}");
      break;
    case 5:
      PROBE(word, "ldrt r1, [r0]");
      break;
    case 6:
      PROBE(byte, "strbt r1, [r0, #1]");
      break;
    case 7:
      PROBE(byte, "lsls r1, r0, #31; it ne; ldrsbtne r1, [r0]");
      break;
    default:
      PROBE(ARENA + DATA_SIZE + 32 * below((ARENA_SIZE - DATA_SIZE) / 32) + 1, "blx r0");
  }
}

// One in each granule: QEMU 7.2 lets code run on into a forbidden one.
static void write_functions(void) {
  for (uint32_t at = ARENA + DATA_SIZE; at != ARENA + ARENA_SIZE; at += 32) {
    WORD(at) = 0x47703101;  // adds r1, #1; bx lr
  }
  BARRIER();
}

int main(void) {
  say("type %, control %", WORD(0xE000ED90), MPU_CTRL);
  SHCSR = MEM_MANAGE_ENABLE;
  write_functions();
  set_region(0, 0, 20, FULL_ACCESS << 24 | ENABLE);
  set_region(1, 0x20000000, 18, FULL_ACCESS << 24 | ENABLE);
  // Without a small region above the others, QEMU 7.2 takes what it finds in a disabled subregion
  // to hold for the whole kilobyte.
  set_region(7, ARENA + ARENA_SIZE, 5, ENABLE);
  say("selected %, base %, attributes %", MPU_RNR, MPU_RBAR, MPU_RASR);
  for (uint32_t round = 0; round < ROUNDS; ++round) {
    if (below(2) == 0) {
      MPU_CTRL = 0;
    }
    for (uint32_t changes = 1 + below(6); changes != 0; --changes) {
      set_random_region(2 + below(5));
    }
    const uint32_t control = (below(8) != 0 ? ENABLE : 0) | (below(4) != 0 ? PRIVDEFENA : 0);
    MPU_CTRL = control;
    BARRIER();
    const uint32_t kind = below(7);
    if (kind == 0) {
      RUN("cpsid f");  // the MPU is off at a negative priority
    }
    SET_SPECIAL(control, kind % 2);
    for (uint32_t count = 0; count < PROBES; ++count) {
      probe();
    }
    RUN("cpsie f; svc 0");
    say("round %, control %, kind %: faults %, sum %", round, control, kind, faults, sum);
  }
  return 0;
}
