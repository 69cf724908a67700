// Typed register maps. The build folds them to plain offsets, masks and shifts.

import type { Uint32 } from "../core/types.ts";

declare const fieldBrand: unique symbol;

/** A run of bits in a register. Its value is its mask, so `word & FIELD` tests it. */
export type Field = number & { readonly [fieldBrand]: true };

/** A bit number, or the highest and lowest bits of a run, as a datasheet gives them. */
type Bits = number | readonly [high: number, low: number];

export type Register<Name extends string> = { readonly offset: number } & {
  readonly [Key in Name]: Field;
};

/**
 * Describes a register: `register(0x2c, { WLEN: [6, 5], FEN: 4 })`.
 * @comptime
 */
export function register<Name extends string = never>(
  offset: number,
  fields?: Readonly<Record<Name, Bits>>,
): Register<Name> {
  const result: Record<string, number> = { offset };
  for (const name in fields) {
    const bits: Bits = fields[name];
    const high = typeof bits === "number" ? bits : bits[0];
    const low = typeof bits === "number" ? bits : bits[1];
    if (!(low >= 0 && low <= high && high <= 31)) {
      throw new Error(`field ${name} must be [high, low] within bits 31 to 0`);
    }
    result[name] = ((0xffffffff >>> (31 - high + low)) << low) >>> 0;
  }
  return result as Register<Name>;
}

export function lowestBit(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}

/**
 * The value of `field` in `word`.
 * @comptime
 */
export function getField(word: number, field: Field): Uint32 {
  return (word & field) >>> lowestBit(field);
}

/**
 * `value` moved into the place of `field`, ready to be ORed with others. Extra bits are cut.
 * @comptime
 */
export function toField(value: number, field: Field): Uint32 {
  return ((value << lowestBit(field)) & field) >>> 0;
}
