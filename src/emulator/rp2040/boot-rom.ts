// What the boot ROM does for firmware, without the ROM: boot2's launch and the function table.
import { BOOT2_BYTES, hasValidBoot2 } from "../../formats/boot2.ts";
import { hex32 } from "../../base/hex.ts";
import { Violation } from "../machine.ts";
import { type Chip, QSPI_RESETS } from "./chip.ts";
import type { Core } from "./core.ts";
import { type Memory, RAM_BASE, RAM_BYTES } from "./memory.ts";
import { resetBits } from "./resets.ts";
import { exitXip, FLASH_ROUTINES, type Routine } from "./rom-flash.ts";

const BOOT2_ADDRESS = RAM_BASE + RAM_BYTES - BOOT2_BYTES;
const MAGIC_OFFSET = 0x10;
const VERSION_OFFSET = 0x13;
const POINTERS_OFFSET = 0x14;
const VERSION_B2 = 3;

// Addresses of our own choosing. The CPU hands over to `step` when it reaches one.
const FUNCTION_TABLE = 0x100;
const DATA_TABLE = 0x130;
const TABLE_LOOKUP = 0x140;
const DEAD = 0x150;
const FIRST_FUNCTION = 0x160;
const THUMB = 1;
const USB_BOOT = "UB";
const FUNCTIONS = [USB_BOOT, ...Object.keys(FLASH_ROUTINES)];

const addressOf = (name: string): number => FIRST_FUNCTION + 2 * FUNCTIONS.indexOf(name);

export function isBeforeB2({ rom }: Memory): boolean {
  return rom.bytes[VERSION_OFFSET] < VERSION_B2;
}

/** Leaves the peripherals as every version of the ROM does: the SSI talks, but not in XIP mode. */
export function prepareChipAsRom(chip: Chip): void {
  chip.resets.release(QSPI_RESETS | resetBits("TIMER"));
  exitXip(chip);
}

export class StandInRom {
  private running: ReturnType<Routine> | undefined;

  constructor(
    private readonly chip: Chip,
    private readonly memory: Memory,
  ) {
    const { rom } = memory;
    rom.words.set([BOOT2_ADDRESS, DEAD | THUMB, DEAD | THUMB, DEAD | THUMB]);
    rom.bytes.set([0x4d, 0x75, 1, VERSION_B2], MAGIC_OFFSET); // "Mu", then the versions
    rom.halfwords.set([FUNCTION_TABLE, DATA_TABLE, TABLE_LOOKUP | THUMB], POINTERS_OFFSET / 2);
    const code = (name: string): number => name.charCodeAt(0) | (name.charCodeAt(1) << 8);
    const table = FUNCTIONS.flatMap((name) => [code(name), addressOf(name) | THUMB]);
    rom.halfwords.set(table, FUNCTION_TABLE / 2);
  }

  launchBoot2(core: Core): void {
    const { chip, memory } = this;
    if (!hasValidBoot2(chip.flash)) {
      throw new Violation(
        "boot",
        "The checksum of boot2 is wrong, so the chip would stay in BOOTSEL",
      );
    }
    this.running = undefined;
    prepareChipAsRom(chip);
    memory.ram.bytes.set(chip.flash.subarray(0, BOOT2_BYTES), BOOT2_ADDRESS - RAM_BASE);
    core.SP = BOOT2_ADDRESS;
    core.LR = 0;
    core.PC = BOOT2_ADDRESS;
  }

  /** Goes on with the routine at the core's pc. Returns the cycles that this took. */
  step(core: Core): number | "bootsel" {
    const name = FUNCTIONS[(core.PC - FIRST_FUNCTION) / 2];
    if (name === USB_BOOT) return "bootsel";
    if (name !== undefined) {
      this.running ??= FLASH_ROUTINES[name](this.chip, this.memory, [...core.registers]);
      const { done, value } = this.running.next();
      if (!done) return value;
      this.running = undefined;
    } else if (core.PC === TABLE_LOOKUP) {
      core.registers[0] = lookUp(core.registers[0], core.registers[1]) | THUMB;
    } else {
      const where = `${hex32(core.PC)}, which is in the boot ROM but is none of its entry points`;
      throw new Violation("lockup", `The firmware jumped to ${where}`);
    }
    core.BXWritePC(core.LR);
    return 1;
  }
}

function lookUp(table: number, code: number): number {
  const name = String.fromCharCode(code & 0x7f, (code >> 8) & 0x7f);
  if (table === FUNCTION_TABLE && FUNCTIONS.includes(name)) return addressOf(name);
  throw new Violation(
    "not-emulated",
    `The firmware looked up ${JSON.stringify(name)} in the boot ROM, but only the functions ` +
      `${FUNCTIONS.join(", ")} are emulated. Set PURSLANE_BOOTROM to a dump of the ROM to use the rest`,
  );
}
