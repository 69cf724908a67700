// The parts of Lua's standard library that we use.
//
// Files in this folder keep Lua's own operators: integers have 64 bits, 0 is true, `%` takes the
// divisor's sign, and a string's length counts bytes. Only shared code gets JavaScript's.

/** @noSelf */
interface MathLibrary {
  readonly maxinteger: number | undefined;
  fmod(dividend: number, divisor: number): number;
  tointeger(value: number): number | undefined;
}

/** Positions count from 1. @noSelf */
interface StringLibrary {
  byte(text: string, position: number): number;
  char(...bytes: number[]): string;
  find(text: string, pattern: string, start?: number, isPlain?: boolean): number | undefined;
  format(format: string, ...values: unknown[]): string;
  gsub(text: string, pattern: string, replacement: string): string;
  match(text: string, pattern: string, start?: number): string | undefined;
  pack(format: string, value: number): string;
  sub(text: string, first: number, last?: number): string;
  unpack(format: string, bytes: string): number;
}

/** `n` counts the values, which `length` cannot where some are nil. */
export type Packed = unknown[] & { readonly n: number };

/** @noSelf */
interface TableLibrary {
  concat(pieces: readonly string[]): string;
  pack(...values: unknown[]): Packed;
  sort(items: string[]): void;
  unpack(items: ArrayLike<number>, first: number, last: number): number;
}

/** @noSelf */
interface Environment {
  readonly math: MathLibrary;
  readonly string: StringLibrary;
  readonly table: TableLibrary;
  /** @param level whose line the message names: 1 is the function that calls `error`. */
  error(message: string, level: number): never;
  setmetatable<Table>(table: object, metatable: object): Table;
  tonumber(digits: string): number;
  tostring(value: unknown): string;
  type(value: unknown): string;
}

declare const _ENV: Environment;

export const lua: Environment = _ENV;

if ((lua.math.maxinteger ?? 0) < 2 ** 53) {
  lua.error("purslane needs Lua 5.4 with 64-bit integers, not a LUA_32BITS build", 0);
}
