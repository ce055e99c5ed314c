@ What the programs of random_accesses.hpp share. It goes inside tests/support/frame.s.
@ r7 always points at the state, which is printed after each loop. The stack lies below it.
        .equ    STATE, 0x2001F000       @ its first 128 bytes are for any use
        .equ    COUNT, 128              @ rounds left
        .equ    SUM, 132                @ a hash of what was loaded
        .equ    FAULTS, 136
        .equ    EXCEPTIONS, 140         @ a hash of each one's place and cause
        .equ    LAST_FAULT, 144         @ PC, CFSR, address
        .equ    REGISTERS, 156          @ r0-r6, r8-r12, s0-s31
        .equ    STATE_SIZE, 332
        .equ    UNPRINTED, STATE_SIZE   @ a hash that only the engines must agree on
        .equ    MIRROR, 0x400000        @ from code or SRAM to its alias

        .macro  set register, value
        movw    \register, #:lower16:\value
        movt    \register, #:upper16:\value
        .endm
        .macro  poke address, value
        set     r0, \address
        set     r1, \value
        str     r1, [r0]
        .endm
        .macro  call function
        set     lr, \function
        blx     lr
        .endm
        .macro  print address, size
        set     r2, \address
        set     r3, \size
        call    write
        .endm
        .macro  fold spare, values:vararg
        ldr     \spare, [r7, #SUM]
        .irp    value, \values
        add     \spare, \value, \spare, ror #5
        .endr
        str     \spare, [r7, #SUM]
        .endm

        @ The first KiB of each memory is a target too, so the vectors move out of it.
        b       prepare
        .data
sram:   .space  1024
        .text
        .balign 1024
vectors:
        .word   0, 0, 0, skip, skip, skip, skip, 0, 0, 0, 0, note, 0, 0, 0, note

        function skip
        ldr     r0, =0xE000ED28
        ldr     r2, [r0]                @ CFSR
        str     r2, [r0]
        movs    r3, #0
        cmp     r2, #0x82               @ a refusal by the MPU is noted as a bus fault
        bne     1f
        ldr     r3, [r0, #12]           @ MMFAR
        mov     r2, #0x8200
        b       2f
1:      cmp     r2, #0x8200
        bne     2f
        ldr     r3, [r0, #16]           @ BFAR
2:      bic     r3, #UNSURE_ADDRESS_BITS
        ldrd    r1, r12, [sp, #24]
        add     r0, r7, #LAST_FAULT
        stm     r0, {r1-r3}
        eor     r2, r3
        ldrd    r0, r3, [r7, #FAULTS]
        adds    r0, #1
        add     r3, r2, r3, ror #5
        strd    r0, r3, [r7, #FAULTS]
        ldrh    r2, [r1], #2
        add     r2, #0x1800             @ it carries if the instruction is wide
        lsrs    r2, #16
        add     r1, r1, r2, lsl #1
        ubfx    r2, r12, #25, #2        @ advance the state of an IT block
        ubfx    r3, r12, #10, #6
        orr     r2, r2, r3, lsl #2
        ands    r3, r2, #7
        beq     1f
        lsls    r3, r2, #1
        bfi     r2, r3, #0, #5
        mov     r3, r2
1:      bfi     r12, r3, #25, #2
        lsrs    r3, #2
        bfi     r12, r3, #10, #6
        strd    r1, r12, [sp, #24]
        function note
        ldrd    r0, r1, [sp, #24]
        ldr     r2, [r7, #EXCEPTIONS]
        eor     r0, r1
        add     r2, r0, r2, ror #5
        str     r2, [r7, #EXCEPTIONS]
        bx      lr

        function report
        push    {lr}
        add     lr, r7, #REGISTERS
        stm     lr!, {r0-r6, r8-r12}
        vstm    lr, {s0-s31}
        print   STATE, STATE_SIZE
        pop     {pc}

        function write
        ldr     r1, =console
        ldr     r1, [r1]
        push    {r1-r3}
        mov     r1, sp
        movs    r0, #5                  @ SYS_WRITE
        bkpt    0xAB
        add     sp, #12
        bx      lr
        .ltorg

        @ Words that may be written over code, singly or two in a row.
        .balign 4
patches:
        adds    r0, #1; adds r0, #2
        add.w   r0, r0, #0x700
        ldr     r0, [r7, #4]; str r1, [r7, #8]
        b.n     1f; adds r0, #64
1:      it      cs; addcs r0, #5
        ldrd    r0, r1, [r7, #16]
        udf     #0; adds r0, #9
        udiv    r0, r0, r1
        str.w   r0, [r7, #1]

        .data
console: .word  0
open:   .word   1f, 4, 3
1:      .asciz  ":tt"
        .text
prepare:
        set     r7, STATE
        mov     sp, r7
        poke    0xE000ED08, vectors     @ VTOR
        movs    r0, #1                  @ SYS_OPEN
        set     r1, open
        bkpt    0xAB
        set     r1, console
        str     r0, [r1]
