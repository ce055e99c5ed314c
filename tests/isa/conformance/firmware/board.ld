MEMORY
{
  flash (rx) : ORIGIN = 0, LENGTH = 1M
  ram (rwx) : ORIGIN = 0x20000000, LENGTH = 256K
}
ENTRY(reset)

SECTIONS
{
  .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > flash
  .ARM.exidx : { *(.ARM.exidx*) } > flash
  .data : ALIGN(4)
  {
    data_start = .;
    *(.ram_code) *(.data*)
    . = ALIGN(4);
    data_end = .;
  } > ram AT > flash
  data_load = LOADADDR(.data);
  .bss : { *(.bss*) } > ram
  stack_top = ORIGIN(ram) + LENGTH(ram);
}
