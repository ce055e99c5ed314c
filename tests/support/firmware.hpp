#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "support/process.hpp"

namespace srsim::test {

/// Runs arm-none-eabi-gcc for a Cortex-M4F with these files and flags. Returns the ELF.
std::filesystem::path cross_compile(const Command& arguments);

/// A whole program around a few lines of assembly, which start at `main`, on a word boundary, with
/// the FPU on. Running past their end, or `b exit`, exits with r0 as the status. They may use:
///   `begin NAME` and `end NAME`   a marked region
///   `function NAME`               a Thumb function's label
///   `handler NAME`                the same, for one of: nmi hard_fault mem_manage bus_fault
///                                 usage_fault svcall pendsv systick irq0..irq7
/// Code is at 0, `.data` at 0x20000000, and the stack below 0x20010000.
std::filesystem::path assemble(std::string_view lines);

}  // namespace srsim::test
