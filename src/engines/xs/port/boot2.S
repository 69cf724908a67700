// The RP2040's second boot stage: the ROM runs these 252 bytes from RAM, and they map flash.
// A copy in RAM may also be called as a C function, to map flash again after commands were sent to
// it. The flash must then be out of continuous-read mode, as the ROM's flash_exit_xip leaves it.
//
// Quad reads need the flash's QE bit. Where that cannot be had, this uses the plain 03h read that
// every flash has. The build defines FLASH_DIVIDER, which is a fact of the board.
.syntax unified
.cpu cortex-m0plus
.thumb

#define XIP_SSI 0x18000000
#define CTRLR0 0x00
#define CTRLR1 0x04
#define SSIENR 0x08
#define BAUDR 0x14
#define RXFLR 0x24
#define SR 0x28
#define SR_BUSY 0x01
#define SR_TFE 0x04
#define DR0 0x60
#define RX_SAMPLE_DLY 0xf0  // SPI_CTRLR0 follows it.

#define DFS_32(bits) (((bits) - 1) << 16)
#define TMOD_EEPROM_READ (3 << 8)
#define SPI_FRF_QUAD (2 << 21)
#define XIP_CMD(command) ((command) << 24)
#define WAIT_CYCLES(cycles) ((cycles) << 11)
#define INST_L_8 (2 << 8)
#define ADDR_L(bits) ((bits) / 4 << 2)
#define TRANS_TYPE_1C2A 1
#define TRANS_TYPE_2C2A 2

#define PADS_QSPI 0x40020000
#define PAD_SCLK 0x04  // SD0 to SD3 follow it.
#define PAD_8MA_FAST 0x21
#define PAD_INPUT_NO_SCHMITT 0x50

#define FLASH_WRITE_STATUS 0x01
#define FLASH_READ 0x03
#define FLASH_READ_STATUS_2 0x35
#define FLASH_VOLATILE_WRITE_ENABLE 0x50
#define FLASH_READ_ID 0x9f
#define FLASH_QUAD_IO_READ 0xeb
#define FLASH_CONTINUE 0xa0
#define STATUS_2_QE 0x02

// ISSI, Macronix, Micron and Eon keep no QE bit behind 35h; to the first three it means "enter QPI".
#define OTHER_MAKERS 0x9dc2201c
// Older families, such as the W25X, have lower types and no second status register.
#define FIRST_QUAD_TYPE 0x40

// A quarter of clk_sys is within the 50 MHz limit of the 03h read.
#if FLASH_DIVIDER > 4
#define PLAIN_DIVIDER FLASH_DIVIDER
#else
#define PLAIN_DIVIDER 4
#endif

#define VECTORS 0x10000100
#define VTOR 0xe000ed08

// Throughout, r3 is XIP_SSI. No stack is used, since an emulator without the ROM sets none up.
.text
  mov ip, lr
  movs r3, #XIP_SSI >> 24
  lsls r3, #24
  movs r0, #DFS_32(8) >> 16
  lsls r0, #16
  movs r1, #PLAIN_DIVIDER
  movs r2, #0
  bl configure

  movs r0, #FLASH_READ_ID
  bl send_three
  cmp r1, #FIRST_QUAD_TYPE
  blo plain
  ldr r2, =OTHER_MAKERS
1:
  uxtb r1, r2
  cmp r1, r0
  beq plain
  lsrs r2, #8
  bne 1b

  // A volatile write takes no time, wears nothing, and leaves the stored protection bits alone.
  movs r0, #FLASH_READ_STATUS_2
  bl send_two
  lsrs r1, #2  // QE, into the carry.
  bcs quad
  movs r0, #FLASH_VOLATILE_WRITE_ENABLE
  movs r1, #1
  bl send
  ldr r0, =(STATUS_2_QE << 16 | FLASH_WRITE_STATUS)
  bl send_three
  movs r0, #FLASH_READ_STATUS_2
  bl send_two
  lsrs r1, #2
  bcs quad

plain:
  ldr r0, =(DFS_32(32) | TMOD_EEPROM_READ)
  movs r1, #PLAIN_DIVIDER
  ldr r2, =(XIP_CMD(FLASH_READ) | INST_L_8 | ADDR_L(24))
  b map_flash

quad:
  // Half of clk_sys needs a stronger clock pad and quicker inputs.
  ldr r2, =PADS_QSPI + PAD_SCLK
  movs r0, #PAD_8MA_FAST
  movs r1, #PAD_INPUT_NO_SCHMITT
  stmia r2!, {r0, r1}
  str r1, [r2]
  str r1, [r2, #4]
  str r1, [r2, #8]

  // One read with the command and mode bits A0h; the flash then takes addresses alone.
  ldr r0, =(SPI_FRF_QUAD | DFS_32(32) | TMOD_EEPROM_READ)
  movs r1, #FLASH_DIVIDER
  ldr r2, =(WAIT_CYCLES(4) | INST_L_8 | ADDR_L(32) | TRANS_TYPE_1C2A)
  bl configure
  ldr r0, =(FLASH_CONTINUE << 8 | FLASH_QUAD_IO_READ)
  bl send_two
  ldr r0, =(SPI_FRF_QUAD | DFS_32(32) | TMOD_EEPROM_READ)
  movs r1, #FLASH_DIVIDER
  ldr r2, =(XIP_CMD(FLASH_CONTINUE) | WAIT_CYCLES(4) | ADDR_L(32) | TRANS_TYPE_2C2A)

map_flash:
  bl configure
  // The ROM gives no return address.
  mov r1, ip
  cmp r1, #0
  bne 1f
  ldr r0, =VECTORS
  ldr r1, =VTOR
  str r0, [r1]
  ldmia r0, {r0, r1}
  msr msp, r0
1:
  bx r1

// Takes CTRLR0, BAUDR and SPI_CTRLR0. Input is sampled a cycle late, as the fastest clock needs.
configure:
  str r3, [r3, #SSIENR]  // r3 is zero in every bit that these two registers have.
  str r3, [r3, #CTRLR1]
  str r0, [r3, #CTRLR0]
  str r1, [r3, #BAUDR]
  movs r1, #1
  movs r0, #RX_SAMPLE_DLY
  adds r0, r3
  stmia r0!, {r1, r2}
  str r1, [r3, #SSIENR]
  bx lr

// Sends the r1 lowest bytes of r0 as one command. Leaves the last reply in r1, the one before in r0.
send_three:
  movs r1, #3
  b send
send_two:
  movs r1, #2
send:
  uxtb r2, r0
  str r2, [r3, #DR0]
  lsrs r0, #8
  subs r1, #1
  bne send
  // The SSI makes the clock itself, so the wait always ends.
  movs r0, #(SR_TFE | SR_BUSY)
1:
  ldr r2, [r3, #SR]
  ands r2, r0
  cmp r2, #SR_TFE
  bne 1b
2:
  movs r0, r1
  ldr r1, [r3, #DR0]
  ldr r2, [r3, #RXFLR]
  cmp r2, #0
  bne 2b
  bx lr

.ltorg
