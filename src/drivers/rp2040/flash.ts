// Commands to the flash chip. Between `leaveXip` and `enterXip` nothing may read flash, so all that
// runs then is in RAM, and interrupts are masked.

import { Status } from "../../core/status.ts";
import type { Uint32 } from "../../core/types.ts";
import { addressOfWords } from "../../io/address-of.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { read32, write32 } from "../../io/mmio.ts";
import { toField } from "../../io/register.ts";
import { callRom } from "../../io/rom.ts";
import { awaitBits } from "./access.ts";
import { SSI_BASE, SSI_DR0, SSI_SR } from "./registers/core.ts";
import { GPIO_QSPI_SS_CTRL, IO_QSPI_BASE, OUTOVER_HIGH, OUTOVER_LOW } from "./registers/qspi.ts";
import { findInRom, RomFunction } from "./rom.ts";

export const XIP_BASE = 0x10000000;

const BOOT2_WORDS = 64;
const READ_UNIQUE_ID = 0x4b;
/** The command, and four dummy bytes. */
const BYTES_BEFORE_ID = 5;
const SECTOR_ERASE = 0x20;
const SECTOR_BYTES = 4096;

const boot2 = new Uint32Array(BOOT2_WORDS);

/**
 * @returns the state for `enterXip`.
 * @native @ram
 */
function leaveXip(): Uint32 {
  for (let i = 0; i < BOOT2_WORDS; i++) boot2[i] = read32(XIP_BASE + 4 * i);
  const state = maskInterrupts();
  callRom(findInRom(RomFunction.ConnectFlash), 0, 0, 0, 0);
  callRom(findInRom(RomFunction.ExitXip), 0, 0, 0, 0);
  return state;
}

/** @native @ram */
function enterXip(state: Uint32): void {
  // This also gives chip select back to the SSI.
  callRom(findInRom(RomFunction.FlushCache), 0, 0, 0, 0);
  callRom(addressOfWords(boot2), 0, 0, 0, 0);
  restoreInterrupts(state);
}

/** @native @ram */
function forceChipSelect(level: number): void {
  write32(IO_QSPI_BASE + GPIO_QSPI_SS_CTRL.offset, toField(level, GPIO_QSPI_SS_CTRL.OUTOVER));
  // The read makes sure that the write has crossed the bus bridge.
  read32(IO_QSPI_BASE + GPIO_QSPI_SS_CTRL.offset);
}

/**
 * Fills `id`, which must be in RAM, with the number that the flash's maker gave it: 8 bytes.
 * @native @ram
 */
export function readFlashId(id: Uint8Array): Status {
  let status = Status.Ok;
  const state = leaveXip();
  forceChipSelect(OUTOVER_LOW);
  for (let i = -BYTES_BEFORE_ID; i < id.length && status === Status.Ok; i++) {
    write32(SSI_BASE + SSI_DR0.offset, i === -BYTES_BEFORE_ID ? READ_UNIQUE_ID : 0);
    if (!awaitBits(SSI_BASE + SSI_SR.offset, SSI_SR.RFNE)) status = Status.DeadlineExceeded;
    const byte = read32(SSI_BASE + SSI_DR0.offset);
    if (i >= 0) id[i] = byte;
  }
  forceChipSelect(OUTOVER_HIGH);
  enterXip(state);
  return status;
}

/**
 * Erases whole sectors of 4096 bytes. `offset` counts from the start of flash.
 * @native @ram
 */
export function eraseFlash(offset: number, bytes: number): void {
  const state = leaveXip();
  callRom(findInRom(RomFunction.EraseFlash), offset, bytes, SECTOR_BYTES, SECTOR_ERASE);
  enterXip(state);
}

/**
 * Programs whole pages of 256 bytes, from RAM.
 * @native @ram
 */
export function programFlash(offset: number, words: Uint32Array): void {
  const state = leaveXip();
  callRom(findInRom(RomFunction.ProgramFlash), offset, addressOfWords(words), 4 * words.length, 0);
  enterXip(state);
}
