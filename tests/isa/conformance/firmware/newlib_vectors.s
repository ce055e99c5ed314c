@ The least that lets newlib's own start-up code boot: a table, and the FPU on.
        .syntax unified
        .section .vectors, "axR"
        .word   0x20010000, reset
        .thumb_func
reset:  ldr     r0, =0xE000ED88         @ CPACR
        mov     r1, #0xF00000
        str     r1, [r0]
        isb
        b       _start
