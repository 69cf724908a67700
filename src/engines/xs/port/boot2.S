// The RP2040's second boot stage: the ROM runs these 252 bytes from RAM, and they map flash.
// Quad reads need the flash's QE bit, which a Pico's W25Q16JV has set when it is made. Where it
// is clear, this uses the plain 03h read that every flash has, and writes no status register.
.syntax unified
.cpu cortex-m0plus
.thumb

#define XIP_SSI 0x18000000
#define CTRLR0 0x00
#define CTRLR1 0x04
#define SSIENR 0x08
#define BAUDR 0x14
#define SR 0x28
#define SR_BUSY 0x01
#define SR_TFE 0x04
#define DR0 0x60
#define RX_SAMPLE_DLY 0xf0
#define SPI_CTRLR0 0xf4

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
#define PAD_SCLK 0x04
#define PAD_SD0 0x08
#define PAD_8MA_FAST 0x21
#define PAD_SCHMITT 0x02

#define FLASH_READ 0x03
#define FLASH_READ_STATUS_2 0x35
#define FLASH_QUAD_IO_READ 0xeb
#define FLASH_CONTINUE 0xa0

#define VECTORS 0x10000100
#define VTOR 0xe000ed08

.text
  ldr r3, =XIP_SSI
  movs r4, #0
  movs r5, #1
  movs r6, #SPI_CTRLR0

  // A quarter of clk_sys is within the 50 MHz limit of the 03h read.
  str r4, [r3, #SSIENR]
  movs r0, #4
  str r0, [r3, #BAUDR]
  ldr r0, =DFS_32(8)
  str r0, [r3, #CTRLR0]
  str r5, [r3, #SSIENR]
  movs r0, #FLASH_READ_STATUS_2
  movs r1, #0
  bl send_two
  ldr r0, [r3, #DR0]
  ldr r0, [r3, #DR0]
  str r4, [r3, #SSIENR]
  str r4, [r3, #CTRLR1]
  cmp r0, #0xff  // Nothing answered: this flash has no such register.
  beq plain
  lsrs r0, #2  // QE, into the carry.
  bcs quad

plain:
  ldr r0, =(DFS_32(32) | TMOD_EEPROM_READ)
  str r0, [r3, #CTRLR0]
  ldr r0, =(XIP_CMD(FLASH_READ) | INST_L_8 | ADDR_L(24))
  b map_flash

quad:
  // Half of clk_sys needs a stronger clock pad, quicker inputs, and sampling a cycle later.
  ldr r2, =PADS_QSPI
  movs r0, #PAD_8MA_FAST
  str r0, [r2, #PAD_SCLK]
  ldr r0, [r2, #PAD_SD0]
  movs r1, #PAD_SCHMITT
  bics r0, r1
  str r0, [r2, #PAD_SD0]
  str r0, [r2, #PAD_SD0 + 4]
  str r0, [r2, #PAD_SD0 + 8]
  str r0, [r2, #PAD_SD0 + 12]
  movs r0, #2
  str r0, [r3, #BAUDR]
  movs r0, #RX_SAMPLE_DLY
  str r5, [r3, r0]

  // One read with the command and mode bits A0h; the flash then takes addresses alone.
  ldr r0, =(SPI_FRF_QUAD | DFS_32(32) | TMOD_EEPROM_READ)
  str r0, [r3, #CTRLR0]
  ldr r0, =(WAIT_CYCLES(4) | INST_L_8 | ADDR_L(32) | TRANS_TYPE_1C2A)
  str r0, [r3, r6]
  str r5, [r3, #SSIENR]
  movs r0, #FLASH_QUAD_IO_READ
  movs r1, #FLASH_CONTINUE
  bl send_two
  str r4, [r3, #SSIENR]
  ldr r0, =(XIP_CMD(FLASH_CONTINUE) | WAIT_CYCLES(4) | ADDR_L(32) | TRANS_TYPE_2C2A)

map_flash:
  str r0, [r3, r6]
  str r5, [r3, #SSIENR]

  ldr r0, =VECTORS
  ldr r1, =VTOR
  str r0, [r1]
  ldmia r0, {r0, r1}
  msr msp, r0
  bx r1

// Sends r0 and r1. The SSI makes the clock itself, so the wait always ends.
send_two:
  str r0, [r3, #DR0]
  str r1, [r3, #DR0]
  movs r1, #(SR_TFE | SR_BUSY)
1:
  ldr r0, [r3, #SR]
  ands r0, r1
  cmp r0, #SR_TFE
  bne 1b
  bx lr

.ltorg
