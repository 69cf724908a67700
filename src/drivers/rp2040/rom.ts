import type { Uint32 } from "../../core/types.ts";
import { read32 } from "../../io/mmio.ts";
import { callRom } from "../../io/rom.ts";

/** The two letters by which the boot ROM knows each of its functions, the first in the low byte. */
export enum RomFunction {
  /** UB */
  ResetToUsbBoot = 0x4255,
  /** IF */
  ConnectFlash = 0x4649,
  /** EX */
  ExitXip = 0x5845,
  /** RE */
  EraseFlash = 0x4552,
  /** RP */
  ProgramFlash = 0x5052,
  /** FC */
  FlushCache = 0x4346,
}

// Each of these words of the boot ROM holds a 16-bit pointer in its low half.
const FUNCTION_TABLE = 0x14;
const TABLE_LOOKUP = 0x18;

/**
 * @returns its address, or 0 if the ROM has none such.
 * @native
 */
export function findInRom(code: RomFunction): Uint32 {
  return callRom(read32(TABLE_LOOKUP) & 0xffff, read32(FUNCTION_TABLE) & 0xffff, code, 0, 0);
}
