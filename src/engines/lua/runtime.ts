// What the compiler's plugin calls where JavaScript and Lua differ.

import { lua } from "./stdlib.ts";

const { fmod, tointeger } = lua.math;
const MAX_EXACT = 9007199254740992;

/** A whole number with the same low 32 bits as JavaScript's ToInt32 gives. */
export function toBits(value: number): number {
  if (value % 1 === 0) return value % 4294967296;
  // Only NaN and the infinities differ from themselves by anything.
  if (value - value !== 0) return 0;
  return value < 0 ? Math.ceil(value) : Math.floor(value);
}

export function isTruthy(value: unknown): boolean {
  return value !== undefined && value !== false && value !== 0 && value !== "" && value === value;
}

/** Keeps whole numbers as Lua integers, which print without `.0`. */
function narrowed(value: number): number {
  return value > -MAX_EXACT && value < MAX_EXACT ? (tointeger(value) ?? value) : value;
}

/** Dividing by 1 makes a float, so a large product rounds and does not wrap. */
export function multiply(left: number, right: number): number {
  return narrowed((left / 1) * right);
}

export function divide(left: number, right: number): number {
  return narrowed(left / right);
}

export function remainder(left: number, right: number): number {
  return narrowed(fmod(left / 1, right));
}

/** A table indexed from 0. The plugin wraps each value that is stored to the element type. */
interface Elements {
  length: number;
  [index: number]: number;
}

const METHODS = { subarray };
// Every element exists from the start, so any other write is out of range and is dropped.
const ARRAY = { __index: METHODS, __newindex: (): void => {} };

export function newTypedArray(length: number): Elements {
  const array: Elements = { length };
  for (let i = 0; i < length; i++) array[i] = 0;
  return lua.setmetatable(array, ARRAY);
}

function clampIndex(index: number, length: number): number {
  return index < 0 ? Math.max(0, length + index) : Math.min(index, length);
}

function subarray(this: Elements, start: number = 0, end: number = this.length): Elements {
  const offset = clampIndex(start, this.length);
  const length = Math.max(0, clampIndex(end, this.length) - offset);
  const read = (_: Elements, index: number): number | undefined =>
    index >= 0 && index < length ? this[offset + index] : undefined;
  const write = (_: Elements, index: number, value: number): void => {
    if (index >= 0 && index < length) this[offset + index] = value;
  };
  return lua.setmetatable({ length, subarray }, { __index: read, __newindex: write });
}
