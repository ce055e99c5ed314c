// A pre-emptive round-robin scheduler. Its tasks keep their state in registers, so each result
// comes out right only if every switch saves and restores all of it.
#include "board.h"

enum { TASKS = 4, STACK_WORDS = 256, STEPS = 6000, LANES = 24 };

static uint32_t stacks[TASKS][STACK_WORDS] __attribute__((aligned(8)));
static uint32_t* saved[TASKS];
static int current = -1;
static volatile uint32_t turns[TASKS], results[TASKS], finished, counter;

// Each task has a rounding mode of its own, and more live values than the hardware stacks.
static uint32_t mix_floats(uint32_t task) {
  __builtin_arm_set_fpscr(task << 22);
  float lanes[LANES];
  for (int i = 0; i < LANES; ++i) {
    lanes[i] = (float)(i + (int)task) / 7;
  }
  for (int step = 0; step < STEPS; ++step) {
#pragma GCC unroll 24
    for (int i = 0; i < LANES; ++i) {
      const float sum = lanes[i] * 1.001F + lanes[(i + 1) % LANES] / 3;
      lanes[i] = sum > 9 ? sum - 9 : sum;
    }
    __atomic_fetch_add(&counter, 1, __ATOMIC_RELAXED);
  }
  return (uint32_t)(lanes[0] * 1e7F);
}

static uint32_t mix_integers(void) {
  uint32_t hash = 1;
  for (uint32_t step = 0; step < 20 * STEPS; ++step) {
    hash = (hash & 4) != 0 ? hash * 33 + step : hash / 3 ^ step << 9;
    __atomic_fetch_add(&counter, 1, __ATOMIC_RELAXED);
  }
  return hash;
}

static void run_task(uint32_t task) {
  results[task] = task == 0 ? mix_integers() : mix_floats(task);
  const uint32_t was_preempted = turns[task] > 10;
  results[task] = was_preempted ? results[task] : 0;
  __atomic_fetch_add(&finished, 1, __ATOMIC_SEQ_CST);
  while (task != 0 || finished != TASKS) {
    RUN("svc 0");
  }
  for (uint32_t i = 0; i < TASKS; ++i) {
    say("task %: %", i, results[i]);
    if (results[i] == 0) {
      finish(1);
    }
  }
  say("counter %", counter);
  finish(counter != (20 + TASKS - 1) * STEPS);
}

// The tick, which uses the FPU itself, and a task's yield.
void on_exception(stack_frame* frame, uint32_t exc_return) {
  static volatile float seconds;
  const uint32_t number = SPECIAL(ipsr);
  if (number != SYSTICK && number != SVCALL) {
    say("exception % at %, cfsr %, return %", number, frame->pc, CFSR, exc_return);
    finish(2);
  }
  if (counter % 3 == 0) {
    seconds += 0.001F;
  }
  ICSR = PENDSVSET;
}

__attribute__((used)) static uint32_t* choose_task(uint32_t* stack) {
  if (current >= 0) {
    saved[current] = stack;
  }
  current = (current + 1) % TASKS;
  ++turns[current];
  return saved[current];
}

__attribute__((naked)) void pendsv(void) {
  __asm__(
      "mrs r0, psp; tst lr, #16; it eq; vstmdbeq r0!, {s16-s31}; stmdb r0!, {r4-r11, lr}\n"
      "bl choose_task\n"
      "ldmia r0!, {r4-r11, lr}; tst lr, #16; it eq; vldmiaeq r0!, {s16-s31}; msr psp, r0; bx lr");
}

int main(void) {
  for (uint32_t task = 0; task < TASKS; ++task) {
    uint32_t* const frame = stacks[task] + STACK_WORDS - 8;
    frame[0] = task;
    frame[6] = (uintptr_t)run_task & ~1U;
    frame[7] = 1 << 24;
    frame[-1] = 0xFFFFFFFD;
    saved[task] = frame - 9;
  }
  SET_SPECIAL(psp, stacks[0] + 32);  // for the first switch, whose context is dropped
  SYSTEM_PRIORITY(PENDSV) = 0xE0;
  SYST_RVR = 1008;
  SYST_CSR = 7;
  for (;;) {
  }
}
