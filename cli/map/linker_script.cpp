#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "srsim/base/text.hpp"
#include "srsim/cli/map/exports.hpp"
#include "srsim/memmap/quantities.hpp"

namespace srsim::cli {
namespace {

constexpr std::uint32_t kUsualRam = 0x20000000;

// It has the symbols of newlib's start-up code, of CMSIS's and of ST's.
constexpr std::string_view kSections = R"(
ENTRY(__entry)
__entry = DEFINED(Reset_Handler) ? Reset_Handler : DEFINED(_start) ? _start : ADDR(.text);

SECTIONS
{{
  .vectors : {{ KEEP(*(.vectors .isr_vector .vector_table)) }} > CODE
  .text :
  {{
    *(.text .text.*)
    KEEP(*(.init))
    KEEP(*(.fini))
  }} > CODE
  .rodata : {{ *(.rodata .rodata.*) }} > CODE
  .ARM.extab : {{ *(.ARM.extab .ARM.extab.*) }} > CODE
  .eh_frame : {{ KEEP(*(.eh_frame)) }} > CODE
  .ARM.exidx :
  {{
    __exidx_start = .;
    *(.ARM.exidx .ARM.exidx.*)
    __exidx_end = .;
  }} > CODE
  .init_array : ALIGN(4)
  {{
    __preinit_array_start = .;
    KEEP(*(.preinit_array))
    __preinit_array_end = .;
    __init_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
    KEEP(*(.init_array))
    __init_array_end = .;
    __fini_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*)))
    KEEP(*(.fini_array))
    __fini_array_end = .;
  }} > CODE

  .data : ALIGN(8)
  {{
    __data_start__ = .;
    *(.data .data.* .RamFunc .RamFunc.*)
    . = ALIGN(4);
    __data_end__ = .;
  }} > DATA{load}
  .bss (NOLOAD) : ALIGN(8)
  {{
    __bss_start__ = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(8);
    __bss_end__ = .;
  }} > DATA
}}

PROVIDE(__etext = LOADADDR(.data));
PROVIDE(_sidata = LOADADDR(.data));
PROVIDE(_sdata = __data_start__);
PROVIDE(_edata = __data_end__);
PROVIDE(_sbss = __bss_start__);
PROVIDE(_ebss = __bss_end__);
PROVIDE(end = __bss_end__);
PROVIDE(_end = __bss_end__);
PROVIDE(__end__ = __bss_end__);
PROVIDE(__stack = ORIGIN(DATA) + LENGTH(DATA));
PROVIDE(__StackTop = ORIGIN(DATA) + LENGTH(DATA));
PROVIDE(_estack = ORIGIN(DATA) + LENGTH(DATA));
)";

constexpr std::string_view kStartUpCheck =
    "ASSERT(SIZEOF(.vectors) > 0,\n"
    "       \"code is in read-only memory, so it needs a vector table and start-up code that "
    "copies .data\")\n";

/// The region of the most merit among those that are no alias and are `fit`.
template <typename Fit, typename Merit>
const MemorySpec& best_region(const Map& map, const char* purpose, Fit fit, Merit merit) {
  const MemorySpec* best = nullptr;
  for (const MemorySpec& memory : map.memory) {
    if (memory.alias_of.empty() && memory.readable && fit(memory) &&
        (best == nullptr || merit(memory) > merit(*best))) {
      best = &memory;
    }
  }
  if (best == nullptr) {
    throw Error(map.name, fmt::format("a linker script needs {}, and the map has none", purpose));
  }
  return *best;
}

/// What the processor boots from; or else read-only memory; or else the lowest.
const MemorySpec& code_region(const Map& map) {
  return best_region(
      map, "memory with access rx", [](const MemorySpec& memory) { return memory.executable; },
      [&](const MemorySpec& memory) {
        const bool boots = std::ranges::any_of(map.memory, [&](const MemorySpec& view) {
          return view.base == 0 && (view.name == memory.name || view.alias_of == memory.name);
        });
        return std::tuple(boots, !memory.writable, ~memory.base);
      });
}

/// RAM at its usual address; or else the largest.
const MemorySpec& data_region(const Map& map) {
  return best_region(
      map, "memory with access rw", [](const MemorySpec& memory) { return memory.writable; },
      [](const MemorySpec& memory) { return std::pair(memory.base == kUsualRam, memory.size); });
}

/// In quotes, so that no name is taken for a keyword. CODE and DATA are ours.
std::string region_name(const MemorySpec& memory) {
  const bool is_taken = memory.name == "CODE" || memory.name == "DATA";
  return '"' + (is_taken ? lower_case(memory.name) : memory.name) + '"';
}

}  // namespace

std::string map_linker_memory(const Map& map) {
  std::string text = export_banner(map) + "MEMORY\n{\n";
  for (const MemorySpec& memory : map.memory) {
    text +=
        fmt::format("  {} ({}) : ORIGIN = {}, LENGTH = {}K{}\n", region_name(memory),
                    memory.access(), maps::address_text(memory.base), memory.size / 1024,
                    memory.alias_of.empty() ? "" : "  " + c_comment("shows " + memory.alias_of));
  }
  return text + fmt::format("}}\nREGION_ALIAS(\"CODE\", {});\nREGION_ALIAS(\"DATA\", {});\n",
                            region_name(code_region(map)), region_name(data_region(map)));
}

std::string map_linker_script(const Map& map) {
  // Where code is in RAM, data is loaded in place, so start-up code need not copy it.
  const bool is_rom = !code_region(map).writable;
  return map_linker_memory(map) +
         fmt::format(kSections, fmt::arg("load", is_rom ? " AT > CODE" : "")) +
         std::string(is_rom ? kStartUpCheck : "");
}

}  // namespace srsim::cli
