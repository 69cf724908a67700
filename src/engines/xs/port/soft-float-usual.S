// Adds and multiplies doubles on a Cortex-M0+ when neither they nor the result are near the ends of
// the range. soft-float.c has the other cases. The operands are r1:r0 and r3:r2.
#ifdef __ARM_ARCH_6M__
.syntax unified
.thumb
.section .ram_text.soft_float, "ax"

.macro function name
  .global \name
  .type \name, %function
  \name:
.endm

.macro exchange a, b
  movs r6, \a
  movs \a, \b
  movs \b, r6
.endm

// Leaves the top of a mantissa, with its leading one at bit 20.
.macro mantissa high, one
  lsls \high, #12
  lsrs \high, #12
  orrs \high, \one
.endm

function __aeabi_dsub
  push {r4-r7, lr}
  movs r4, #1
  lsls r4, #31
  eors r3, r4
  b 1f
function __aeabi_dadd
  push {r4-r7, lr}
1:
  lsls r4, r1, #1
  lsls r5, r3, #1
  cmp r4, r5
  bne 2f
  cmp r0, r2
2:
  bhs 3f
  exchange r0, r2  // The greater magnitude comes first.
  exchange r1, r3
  exchange r4, r5
3:
  lsrs r4, #21
  lsrs r5, #21
  beq add_any
  movs r6, r4
  subs r6, #64
  ldr r7, =0x7fe - 64
  cmp r6, r7
  bhs add_any
  subs r5, r4, r5  // How far the lesser is shifted.
  cmp r5, #54
  bhi return
  mov ip, r1
  movs r6, r1
  eors r6, r3
  mov lr, r6
  ldr r6, =1 << 20
  mantissa r1, r6
  mantissa r3, r6

  // What leaves r3:r2 goes to r7, whose bit 0 stands for all that leaves that.
  movs r6, #32
  movs r7, r2
  subs r6, r5
  bmi 4f
  lsls r7, r6
  lsrs r2, r5
  rors r3, r5
  movs r5, r3
  lsrs r5, r6
  lsls r5, r6
  orrs r2, r5
  eors r3, r5
  b 6f
4:
  subs r5, #32
  adds r6, #32
  lsrs r7, r5
  lsls r2, r6
  beq 5f
  movs r2, #1
  orrs r7, r2
5:
  movs r2, r3
  lsls r3, r6
  orrs r7, r3
  lsrs r2, r5
  movs r3, #0
6:
  mov r6, lr
  cmp r6, #0
  blt subtract
  adds r0, r2
  adcs r1, r3
  lsrs r6, r1, #21
  beq round
  adds r4, #1
  ands r6, r7
  lsrs r7, #1
  orrs r7, r6
  lsls r6, r0, #31
  orrs r7, r6
  lsrs r0, #1
  lsls r6, r1, #31
  orrs r0, r6
  lsrs r1, #1
  b round

add_any:
  bl pl_add_any
return:
  pop {r4-r7, pc}

subtract:
  negs r7, r7
  sbcs r0, r2
  sbcs r1, r3
  movs r6, r0
  orrs r6, r1
  orrs r6, r7
  beq return
normalise:
  lsrs r6, r1, #20
  bne round
  subs r4, #1
  adds r7, r7
  adcs r0, r0
  adcs r1, r1
  b normalise

// The mantissa is r1:r0, what lies below it r7, the exponent r4, and the sign the top bit of ip.
round:
  mov r6, ip
  lsrs r6, #31
  lsls r6, #11
  adds r4, r6
  subs r4, #1
  lsls r4, #20
  ldr r6, =0x7fffffff
  movs r5, #0
  lsrs r2, r0, #1  // A tie carries only into an odd mantissa.
  adcs r7, r6
  adcs r0, r5
  adcs r1, r4
  pop {r4-r7, pc}
.size __aeabi_dadd, . - __aeabi_dadd

multiply_any:
  bl pl_multiply_any
  pop {r4-r7, pc}

function __aeabi_dmul
  push {r4-r7, lr}
  ldr r7, =0x7fe
  lsls r4, r1, #1
  lsrs r4, #21
  subs r4, #1
  cmp r4, r7
  bhs multiply_any
  lsls r5, r3, #1
  lsrs r5, #21
  subs r5, #1
  cmp r5, r7
  bhs multiply_any
  adds r4, r5
  ldr r5, =1022
  subs r4, r5
  subs r7, #3
  cmp r4, r7
  bhs multiply_any
  adds r4, #2  // The exponent, from 2 to 0x7fc, if the product's top bit is set.

  // With one mantissa moved up to bit 63, the product's is its upper half.
  movs r5, r1
  eors r5, r3
  mov ip, r5
  ldr r6, =1 << 20
  mantissa r1, r6
  mantissa r3, r6
  lsls r1, #11
  lsrs r5, r0, #21
  orrs r1, r5
  lsls r0, #11
  push {r0-r4}
  movs r1, r2
  bl multiply_words
  movs r7, r1
  subs r1, r0, #1
  sbcs r0, r1  // 1 if the lowest word is not 0.
  movs r6, r0
  ldr r0, [sp, #0]
  ldr r1, [sp, #12]
  str r6, [sp, #0]
  bl multiply_words
  movs r5, #0
  adds r7, r0
  adcs r5, r1
  ldr r0, [sp, #4]
  ldr r1, [sp, #8]
  bl multiply_words
  movs r6, #0
  adds r7, r0
  adcs r5, r1
  adcs r6, r6
  ldr r0, [sp, #4]
  ldr r1, [sp, #12]
  bl multiply_words
  adds r0, r5
  adcs r1, r6
  pop {r2}
  orrs r7, r2
  add sp, #12
  pop {r4}
  b normalise

// r1:r0 = r0 * r1. It changes r2 to r4.
multiply_words:
  uxth r2, r0
  lsrs r0, #16
  uxth r3, r1
  lsrs r1, #16
  movs r4, r2
  muls r4, r3
  muls r3, r0
  muls r2, r1
  muls r1, r0
  lsrs r0, r4, #16
  adds r2, r0
  uxth r0, r2
  adds r3, r0
  lsrs r2, #16
  adds r1, r2
  lsrs r2, r3, #16
  adds r1, r2
  uxth r4, r4
  lsls r0, r3, #16
  orrs r0, r4
  bx lr
.ltorg
.size __aeabi_dmul, . - __aeabi_dmul
#endif
