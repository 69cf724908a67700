// Argument checks. Call each straight from a public function, and never as its last act, so that
// the error names the line of the user's call.

import { lua } from "./stdlib.ts";

export const CALLER = 2;
export const CALLER_OF_CALLER = 3;

export const MAX_UINT32 = 0xffffffff;

export function describe(value: unknown): string {
  return typeof value === "number" ? lua.tostring(value) : lua.type(value);
}

/** Also for a float that holds one, such as 3.0, but not for a string of digits. */
export function integerIn(value: unknown): number | undefined {
  return typeof value === "number" ? lua.math.tointeger(value) : undefined;
}

/** @param name the function and its parameter, such as `uiFrame: payload`. */
export function checkType(name: string, value: unknown, type: string): void {
  if (lua.type(value) === type) return;
  lua.error(`${name} must be a ${type}, got ${describe(value)}`, CALLER_OF_CALLER);
}

export function checkInteger(name: string, value: unknown): number {
  const integer = integerIn(value);
  if (integer !== undefined) return integer;
  lua.error(`${name} must be an integer, got ${describe(value)}`, CALLER_OF_CALLER);
}

export function checkRange(name: string, value: unknown, max: number): number {
  const integer = integerIn(value);
  if (integer !== undefined && integer >= 0 && integer <= max) return integer;
  const problem = `must be an integer from 0 to ${max}, got ${describe(value)}`;
  lua.error(`${name} ${problem}`, CALLER_OF_CALLER);
}

/** @param types the Lua type of each option. */
export function checkOptions(name: string, options: unknown, types: Record<string, string>): void {
  if (lua.type(options) !== "table") {
    lua.error(`${name}: options must be a table, got ${describe(options)}`, CALLER_OF_CALLER);
  }
  for (const key in options as object) {
    const value = (options as Record<string, unknown>)[key];
    if (types[key] === undefined) {
      lua.error(`${name}: there is no option '${lua.tostring(key)}'`, CALLER_OF_CALLER);
    }
    if (lua.type(value) !== types[key]) {
      const problem = `must be a ${types[key]}, got ${describe(value)}`;
      lua.error(`${name}: ${key} ${problem}`, CALLER_OF_CALLER);
    }
  }
}

export function checkSelf(method: string, self: unknown, object: object): void {
  if (self === object) return;
  lua.error(`${method}: call it with a colon, as in object:${method}(...)`, CALLER_OF_CALLER);
}
