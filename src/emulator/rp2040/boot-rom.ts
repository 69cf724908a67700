// What the boot ROM does for firmware, without the ROM: boot2's launch and the function table.
import { BOOT2_BYTES, hasValidBoot2 } from "../../formats/boot2.ts";
import { hex32 } from "../../base/hex.ts";
import { Violation } from "../machine.ts";
import { type Chip, QSPI_RESETS } from "./chip.ts";
import type { Core } from "./core.ts";
import { BAUDR, CTRLR0, SER, SSIENR } from "./flash.ts";
import { type Memory, RAM_BASE, RAM_BYTES } from "./memory.ts";
import { resetBits } from "./resets.ts";

const BOOT2_ADDRESS = RAM_BASE + RAM_BYTES - BOOT2_BYTES;
const MAGIC_OFFSET = 0x10;
const POINTERS_OFFSET = 0x14;

// Addresses of our own choosing. The CPU hands over to `callRom` when it reaches one.
const FUNCTION_TABLE = 0x100;
const DATA_TABLE = 0x110;
const TABLE_LOOKUP = 0x120;
const RESET_TO_USB_BOOT = 0x130;
const DEAD = 0x140;
const THUMB = 1;
const USB_BOOT_CODE = 0x4255; // "UB"

export function installStandInRom({ rom }: Memory): void {
  rom.words.set([BOOT2_ADDRESS, DEAD | THUMB, DEAD | THUMB, DEAD | THUMB]);
  rom.bytes.set([0x4d, 0x75, 1, 3], MAGIC_OFFSET); // "Mu", then the versions
  rom.halfwords.set([FUNCTION_TABLE, DATA_TABLE, TABLE_LOOKUP | THUMB], POINTERS_OFFSET / 2);
  rom.halfwords.set([USB_BOOT_CODE, RESET_TO_USB_BOOT | THUMB], FUNCTION_TABLE / 2);
}

/** Leaves the peripherals as every version of the ROM does: the SSI talks, but not in XIP mode. */
export function prepareChipAsRom(chip: Chip): void {
  chip.resets.release(QSPI_RESETS | resetBits("TIMER"));
  chip.flashChip.readsContinuously = false;
  const settings = [
    [SSIENR, 0],
    [BAUDR, 6],
    [CTRLR0, 7 << 16],
    [SER, 1],
    [SSIENR, 1],
  ];
  for (const [offset, value] of settings) chip.ssi.write(offset, value, value);
}

export function launchBoot2(chip: Chip, memory: Memory, core: Core): void {
  if (!hasValidBoot2(chip.flash)) {
    throw new Violation(
      "boot",
      "The checksum of boot2 is wrong, so the chip would stay in BOOTSEL",
    );
  }
  prepareChipAsRom(chip);
  memory.ram.bytes.set(chip.flash.subarray(0, BOOT2_BYTES), BOOT2_ADDRESS - RAM_BASE);
  core.SP = BOOT2_ADDRESS;
  core.LR = 0;
  core.PC = BOOT2_ADDRESS;
}

/** Carries out the ROM routine at the core's pc. */
export function callRom(core: Core): "returned" | "bootsel" {
  const [table, code] = core.registers;
  if (core.PC === RESET_TO_USB_BOOT) return "bootsel";
  if (core.PC !== TABLE_LOOKUP) {
    const where = `${hex32(core.PC)}, which is in the boot ROM but is none of its entry points`;
    throw new Violation("lockup", `The firmware jumped to ${where}`);
  }
  if (table !== FUNCTION_TABLE || code !== USB_BOOT_CODE) {
    const name = JSON.stringify(String.fromCharCode(code & 0x7f, (code >> 8) & 0x7f));
    throw new Violation(
      "not-emulated",
      `The firmware looked up ${name} in the boot ROM, but only the function "UB" is emulated. ` +
        "Set PURSLANE_BOOTROM to a dump of the ROM to use the rest",
    );
  }
  core.registers[0] = RESET_TO_USB_BOOT | THUMB;
  core.BXWritePC(core.LR);
  return "returned";
}
