// The boot ROM's flash routines. Like the ROM's own, they reach the flash only through the SSI.
import { hex32 } from "../../base/hex.ts";
import { Violation } from "../machine.ts";
import { FLASH_PAGE_BYTES, FLASH_SECTOR_BYTES } from "../parts/nor-flash.ts";
import { type Chip, QSPI_RESETS } from "./chip.ts";
import { BUSY, PAGE_PROGRAM, READ_STATUS, SECTOR_ERASE, WRITE_ENABLE } from "./flash-chip.ts";
import { BAUDR, ChipSelect, CTRLR0, DR0, QSPI_SS_CTRL, SER, SSIENR } from "./flash.ts";
import type { Memory } from "./memory.ts";
import { RESET } from "./resets.ts";

/** It yields the cycles that pass as it goes. */
export type Routine = (chip: Chip, memory: Memory, args: number[]) => Generator<number, void>;

const XIP_FLUSH = 0x14000004;
const IO_QSPI = 0x40018000;
const BAUD_DIVIDER = 6;
const CYCLES_PER_BYTE = 8 * BAUD_DIVIDER;
/** The ROM waits twice for the pads' pulls. */
const EXIT_CYCLES = 2 * 3 * 2048;
const FLUSH_CYCLES = 1024;
const POLL_CYCLES = 4000;

function select(chip: Chip, level: ChipSelect): void {
  chip.write32(IO_QSPI + QSPI_SS_CTRL, level << 8);
}

/** Returns the last byte of the reply. */
function command(chip: Chip, bytes: readonly number[]): number {
  const problem = chip.ssi.commandProblem();
  if (problem) {
    const advice = "Call flash_exit_xip first";
    throw new Violation("bad-sequence", `The ROM cannot reach the flash: ${problem}. ${advice}`);
  }
  select(chip, ChipSelect.Low);
  let reply = 0;
  for (const byte of bytes) {
    chip.ssi.write(DR0, byte, byte);
    reply = chip.ssi.read(DR0);
  }
  select(chip, ChipSelect.High);
  return reply;
}

function* write(chip: Chip, opcode: number, at: number, data: number[]): Generator<number, void> {
  yield (5 + data.length) * CYCLES_PER_BYTE;
  command(chip, [WRITE_ENABLE]);
  command(chip, [opcode, at >> 16, at >> 8, at, ...data]);
  while (command(chip, [READ_STATUS, 0]) & BUSY) yield POLL_CYCLES;
}

function checkRange(
  chip: Chip,
  routine: string,
  offset: number,
  count: number,
  unit: number,
): void {
  if (offset % unit === 0 && count % unit === 0 && offset + count <= chip.flash.length) return;
  throw new Violation(
    "bad-setting",
    `${routine} was given ${count} bytes at ${hex32(offset)}, but takes multiples of ${unit}, ` +
      "counted from the start of flash and within it",
  );
}

export function exitXip(chip: Chip): void {
  chip.flashChip.readsContinuously = false;
  const settings = [
    [SSIENR, 0],
    [BAUDR, BAUD_DIVIDER],
    [CTRLR0, 7 << 16],
    [SER, 1],
    [SSIENR, 1],
  ];
  for (const [offset, value] of settings) chip.ssi.write(offset, value, value);
}

/** By their codes in the ROM's table. */
export const FLASH_ROUTINES: Readonly<Record<string, Routine>> = {
  *IF(chip) {
    const held = chip.resets.read(RESET);
    chip.resets.write(RESET, held | QSPI_RESETS, 0);
    chip.resets.write(RESET, held & ~QSPI_RESETS, 0);
    yield 100;
  },
  *EX(chip) {
    exitXip(chip);
    yield EXIT_CYCLES;
  },
  *RE(chip, _, [offset, count]) {
    checkRange(chip, "flash_range_erase", offset, count, FLASH_SECTOR_BYTES);
    for (let done = 0; done < count; done += FLASH_SECTOR_BYTES) {
      yield* write(chip, SECTOR_ERASE, offset + done, []);
    }
  },
  *RP(chip, memory, [offset, source, count]) {
    checkRange(chip, "flash_range_program", offset, count, FLASH_PAGE_BYTES);
    for (let done = 0; done < count; done += FLASH_PAGE_BYTES) {
      const byteAt = (_: unknown, i: number): number => memory.read(source + done + i, 1);
      const page = Array.from({ length: FLASH_PAGE_BYTES }, byteAt);
      yield* write(chip, PAGE_PROGRAM, offset + done, page);
    }
  },
  *FC(chip) {
    chip.write32(XIP_FLUSH, 1);
    select(chip, ChipSelect.BySsi);
    yield FLUSH_CYCLES;
  },
};
