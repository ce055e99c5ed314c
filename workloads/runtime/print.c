// SPDX-License-Identifier: MIT
// Text and numbers without printf, which would take a quarter of the memory.
#include "print.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "srsim/runtime.h"

void srsim_write_text(int stream, const char* text) { write(stream, text, strlen(text)); }

void srsim_write_digits(int stream, uint64_t value, int least_digits) {
  char digits[20];
  char* const end = digits + sizeof digits;
  char* first = end;
  while (value != 0 || end - first < least_digits) {
    *--first = (char)('0' + value % 10);
    value /= 10;
  }
  write(stream, first, (size_t)(end - first));
}

void srsim_print(const char* text) { srsim_write_text(STDOUT_FILENO, text); }

void srsim_print_int(int64_t value) {
  if (value < 0) {
    srsim_print("-");
  }
  srsim_write_digits(STDOUT_FILENO, value < 0 ? 0 - (uint64_t)value : (uint64_t)value, 1);
}

void srsim_print_real(double value) {
  if (value < 0) {
    srsim_print("-");
    value = -value;
  }
  if (!__builtin_isfinite(value)) {
    srsim_print(__builtin_isnan(value) ? "nan" : "inf");
    return;
  }
  int exponent = 0;
  if (value >= 1e15 || (value != 0 && value < 1e-3)) {
    for (; value >= 10; value /= 10) {
      ++exponent;
    }
    for (; value < 1; value *= 10) {
      --exponent;
    }
  }
  const uint32_t billion = 1000000000;
  const uint64_t whole = (uint64_t)value;
  const uint32_t billionths = (uint32_t)((value - (double)whole) * billion + 0.5);
  srsim_write_digits(STDOUT_FILENO, whole + billionths / billion, 1);
  uint32_t fraction = billionths % billion;
  if (fraction != 0) {
    int decimals = 9;
    for (; fraction % 10 == 0; fraction /= 10) {
      --decimals;
    }
    srsim_print(".");
    srsim_write_digits(STDOUT_FILENO, fraction, decimals);
  }
  if (exponent != 0) {
    srsim_print("e");
    srsim_print_int(exponent);
  }
}

void srsim_metric(const char* name, int64_t value) {
  srsim_print(name);
  srsim_print("=");
  srsim_print_int(value);
  srsim_print("\n");
}

void srsim_metric_real(const char* name, double value) {
  srsim_print(name);
  srsim_print("=");
  srsim_print_real(value);
  srsim_print("\n");
}

void srsim_metric_at(const char* name, uint32_t index, double value) {
  srsim_print(name);
  srsim_print("_at_");
  srsim_print_int(index);
  srsim_metric_real("", value);
}

void srsim_note(const char* message) {
  srsim_write_text(STDERR_FILENO, message);
  srsim_write_text(STDERR_FILENO, "\n");
}

void srsim_fail(const char* message) {
  srsim_note(message);
  exit(SRSIM_USAGE_ERROR);
}
