// Between Lua's strings and the core's byte arrays.

import { lua } from "./stdlib.ts";

const { byte, char } = lua.string;
/** How many values go on Lua's stack at once. */
const BYTES_PER_PIECE = 200;

/** A read-only view, because a copy would take 16 bytes for each byte. */
export function bytesOf(text: string): Uint8Array {
  const read = (_: unknown, index: number): number => byte(text, index + 1);
  return lua.setmetatable({ length: text.length }, { __index: read });
}

export function stringOf(bytes: Uint8Array, start: number, end: number): string {
  const pieces: string[] = [];
  for (let first = start; first < end; first += BYTES_PER_PIECE) {
    pieces.push(char(lua.table.unpack(bytes, first, Math.min(first + BYTES_PER_PIECE, end) - 1)));
  }
  return lua.table.concat(pieces);
}
