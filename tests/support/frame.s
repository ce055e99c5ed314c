@ The program around the lines given to assemble().
        .syntax unified
        .thumb

        .macro  marker kind, name
.Lmarker\@:
        .pushsection .srsim_markers, "", %progbits
        .4byte  .Lmarker\@
        .byte   \kind
        .asciz  "\name"
        .popsection
        .endm
        .macro  begin name
        marker  1, \name
        .endm
        .macro  end name
        marker  2, \name
        .endm
        .macro  function name
        .type   \name, %function
        .thumb_func
\name:
        .endm
        .macro  handler name
        function \name
        .endm

        .text
        .word   0x20010000, reset
        .irp    name, nmi, hard_fault, mem_manage, bus_fault, usage_fault, none, none, none, none, svcall, none, none, pendsv, systick, irq0, irq1, irq2, irq3, irq4, irq5, irq6, irq7
        .weak   \name
        .word   \name
        .endr

        .global reset
        function reset
        ldr     r0, =0xE000ED88         @ CPACR
        mov     r1, #0xF00000
        str     r1, [r0]
        isb
        movs    r0, #0
        movs    r1, #0
        b       main
        .ltorg

        .balign 16
        function main
        .include "body.s"

        .text
        function exit
        mov     r1, r0
        ldr     r0, =0x20026            @ ADP_Stopped_ApplicationExit
        push    {r0, r1}
        mov     r1, sp
        movs    r0, #0x20               @ SYS_EXIT_EXTENDED
        bkpt    0xAB
