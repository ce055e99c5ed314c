// SPDX-License-Identifier: MIT
#ifndef SRSIM_PRINT_H
#define SRSIM_PRINT_H

#include <stdint.h>

void srsim_write_text(int stream, const char* text);
void srsim_write_digits(int stream, uint64_t value, int least_digits);

#endif
