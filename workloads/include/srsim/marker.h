// SPDX-License-Identifier: MIT
// Marks a stretch of code for srsim to count. For C and C++, with GCC or Clang; it stands alone.
//
//     SRSIM_BEGIN("filter");
//     y = filter(x);
//     SRSIM_KEEP(y);
//     SRSIM_END("filter");
//
// A marker emits no instruction, so the same ELF runs on hardware. It is a label, recorded in a
// section that is not loaded. The compiler moves no memory access across it, but may move
// arithmetic on registers: SRSIM_KEEP pins that.
#ifndef SRSIM_MARKER_H
#define SRSIM_MARKER_H

// `name` is a string literal with no quote, backslash, percent sign, brace or bar in it.
#define SRSIM_BEGIN(name) SRSIM_MARKER_("1", name)
#define SRSIM_END(name) SRSIM_MARKER_("2", name)

// The variable is computed before this point, and what uses it afterwards is computed after it.
// It must fit a core register or a pair; SRSIM_KEEP_FLOAT is for one in the FPU.
#define SRSIM_KEEP(variable) __asm__ volatile("" : "+r"(variable))
#define SRSIM_KEEP_FLOAT(variable) __asm__ volatile("" : "+t"(variable))

// The flag "o" ties the record to the code, so that --gc-sections keeps or drops both; "?" does
// the same for the copies of a C++ inline function. They need binutils 2.35 or LLVM 11.
// clang-format off
#define SRSIM_MARKER_(kind, name)                                           \
  __asm__ volatile __inline(                                                \
      ".Lsrsim_marker%=:\n"                                                 \
      ".pushsection .srsim_markers, \"o?\", %%progbits, .Lsrsim_marker%=\n" \
      ".4byte .Lsrsim_marker%=\n"                                           \
      ".byte " kind "\n"                                                    \
      ".asciz \"" name "\"\n"                                               \
      ".popsection" ::: "memory")
// clang-format on

#endif
