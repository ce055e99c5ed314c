/* SPDX-License-Identifier: MIT */
/* Follows a script that defines the regions CODE and DATA. They may be the same memory. */
ENTRY(Reset_Handler)

/* The heap stops this far below the top of DATA. Change it with -Wl,--defsym. */
PROVIDE(srsim_stack_size = 8K);

SECTIONS
{
  .text :
  {
    KEEP(*(.vectors))
    *(.text .text.*)
  } > CODE

  .rodata : ALIGN(4)
  {
    srsim_constructors_start = .;
    KEEP(*(.preinit_array))
    KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
    KEEP(*(.init_array))
    srsim_constructors_end = .;
    __fini_array_start = .;
    KEEP(*(SORT_BY_INIT_PRIORITY(.fini_array.*)))
    KEEP(*(.fini_array))
    __fini_array_end = .;
    *(.rodata .rodata.*)
    *(.ARM.extab .ARM.extab.*)
  } > CODE

  .ARM.exidx :
  {
    __exidx_start = .;
    *(.ARM.exidx .ARM.exidx.*)
    __exidx_end = .;
  } > CODE

  /* A page of its own: simulators must check each store to a page that holds code. */
  .data : ALIGN(4K)
  {
    srsim_data_start = .;
    *(.data .data.*)
    . = ALIGN(4);
    srsim_data_end = .;
  } > DATA AT > CODE
  srsim_data_load = LOADADDR(.data);

  .bss (NOLOAD) : ALIGN(8)
  {
    srsim_bss_start = .;
    *(.bss .bss.* COMMON)
    . = ALIGN(8);
    srsim_bss_end = .;
  } > DATA

  srsim_stack_top = ORIGIN(DATA) + LENGTH(DATA);
  srsim_heap_end = srsim_stack_top - srsim_stack_size;
  ASSERT(srsim_bss_end <= srsim_heap_end, "the program leaves no room for its stack")
}
