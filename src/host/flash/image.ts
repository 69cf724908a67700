// Reading an image, and refusing one that the board would not start.
import { readFileSync, statSync } from "node:fs";
import { extname } from "node:path";
import type { BoardInfo, MemoryRegion } from "../../boards/catalog.ts";
import { BOOT2_BYTES, hasValidBoot2 } from "../../formats/boot2.ts";
import { decodeUf2 } from "../../formats/uf2.ts";
import { hex32 } from "../../base/hex.ts";
import { UserError } from "../../base/errors.ts";

/** A UF2 file is twice the size of its content. */
const MAX_FILE_PER_FLASH_BYTE = 2;
const VECTOR_BYTES = 8;
/** The STM32F405 and F407 have this core-coupled RAM, where other firmware may keep its stack. */
const STM32F4_CCM: MemoryRegion = { origin: 0x10000000, bytes: 64 * 1024 };

export interface FlashImage {
  /** The content of flash, from `address`. */
  readonly bytes: Uint8Array;
  readonly address: number;
  /** The file itself, if it is a UF2, which may leave some sectors as they are. */
  readonly uf2?: Uint8Array;
}

/** Whether `path` names a finished image, as opposed to source. */
export function isImagePath(path: string): boolean {
  return [".uf2", ".bin", ".elf", ".hex"].includes(extname(path).toLowerCase());
}

export function loadImage(path: string, board: BoardInfo): FlashImage {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isFile()) throw new UserError(`there is no image ${path}`);
  try {
    if (stats.size > board.flash.bytes * MAX_FILE_PER_FLASH_BYTE) refuseSize(board);
    const file = readFileSync(path);
    const uf2 = isUf2(file, extname(path).toLowerCase(), board) ? file : undefined;
    const bytes = uf2 ? decodeUf2(uf2, board.flash.bytes) : file;
    if (bytes.length > board.flash.bytes) refuseSize(board);
    checkStart(bytes, board);
    return { bytes, address: board.flash.origin, uf2 };
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`${path}: ${error.message}`, { cause: error });
  }
}

function refuseSize({ name, flash }: BoardInfo): never {
  throw new UserError(`too large for the ${flash.bytes / 1024} KB of flash on ${name}`);
}

function isUf2(file: Buffer, extension: string, board: BoardInfo): boolean {
  const magic = file.toString("latin1", 0, 4);
  if (magic === "\x7fELF" || extension === ".elf" || extension === ".hex") {
    throw new UserError("only .uf2 and .bin images can be flashed; the build writes one beside it");
  }
  if (magic !== "UF2\n" && extension !== ".uf2") return false;
  if (board.chip !== "rp2040") throw new UserError(`${board.name} takes a .bin image, not a UF2`);
  return true;
}

function checkStart(bytes: Uint8Array, board: BoardInfo): void {
  const refuse = (reason: string): never => {
    throw new UserError(`not firmware for ${board.name} (see --board): ${reason}`);
  };
  const isRp2040 = board.chip === "rp2040";
  const vectorsAt = isRp2040 ? BOOT2_BYTES : 0;
  if (bytes.length < vectorsAt + VECTOR_BYTES) refuse("it is too short to hold a vector table");
  if (isRp2040 && !hasValidBoot2(bytes)) refuse("the checksum of boot2 is wrong");

  const vectors = new DataView(bytes.buffer, bytes.byteOffset + vectorsAt, VECTOR_BYTES);
  const stack = vectors.getUint32(0, true);
  const reset = vectors.getUint32(4, true);
  // The stack grows down, so its first value may be the end of RAM but not the start.
  const holdsStack = ({ origin, bytes }: MemoryRegion): boolean =>
    stack > origin && stack <= origin + bytes;
  if (stack % 4 !== 0 || !(holdsStack(board.ram) || (!isRp2040 && holdsStack(STM32F4_CCM)))) {
    refuse(`its stack pointer, ${hex32(stack)}, is not in the board's RAM`);
  }
  const offset = reset - board.flash.origin;
  if (reset % 2 === 0 || offset < vectorsAt + VECTOR_BYTES || offset >= bytes.length) {
    refuse(`its reset vector, ${hex32(reset)}, is not Thumb code within the image`);
  }
}
