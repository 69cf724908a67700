// Integer values in C. Each knows its range, which decides its C type and the checks it needs.

import { bare } from "./c-text.ts";

export interface Range {
  readonly min: number;
  readonly max: number;
}

/** What a variable needs to hold a value. `small` is at home in either 32-bit type. */
export type Width = "small" | "int32" | "uint32" | "int64";

export const RANGES: Readonly<Record<Width, Range>> = {
  small: { min: 0, max: 2 ** 31 - 1 },
  int32: { min: -(2 ** 31), max: 2 ** 31 - 1 },
  uint32: { min: 0, max: 2 ** 32 - 1 },
  int64: { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER },
};

export interface Integer extends Range {
  readonly kind: "integer";
  /** The exact value, in the C type of its range. It has no side effects but for throwing. */
  readonly code: string;
  /** May be narrower than the range: a sum of int32s is stored as an int32, with a check. */
  readonly width: Width;
  /** The value modulo 2^32, where that is cheaper than `code`. */
  readonly bits?: string;
  /** What `| 0` makes of it, where `code` would throw: for a remainder by zero, or a rounded NaN. */
  readonly truncated?: string;
  /** The double that it was rounded to, which needs no check. */
  readonly asDouble?: string;
  /** A cheaper way than 64-bit arithmetic to get the value in a 32-bit range, or throw. */
  readonly narrowed?: (range: Range) => string;
  /** A condition that is true if the value is -0. Absent if it cannot be, or does not matter. */
  readonly negativeZero?: string;
}

export function contains(outer: Range, inner: Range): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

export function hasValue(range: Range, value: number): boolean {
  return range.min <= value && value <= range.max;
}

export function union(...ranges: Range[]): Range {
  return {
    min: Math.min(...ranges.map((each) => each.min)),
    max: Math.max(...ranges.map((each) => each.max)),
  };
}

/** If they do not meet, the code always throws and any range will do. */
export function clamp(range: Range, limit: Range): Range {
  const within = (value: number): number => Math.min(Math.max(value, limit.min), limit.max);
  return { min: within(range.min), max: within(range.max) };
}

export function widthOf(range: Range): Width {
  const widths = ["small", "int32", "uint32"] as const;
  return widths.find((width) => contains(RANGES[width], range)) ?? "int64";
}

export function joinWidths(a: Width, b: Width): Width {
  return widthOf(union(RANGES[a], RANGES[b]));
}

export function cType(range: Range): string {
  const width = widthOf(range);
  return width === "small" ? "int32_t" : `${width}_t`;
}

export function integer(code: string, range: Range, extra: Partial<Integer> = {}): Integer {
  return { kind: "integer", code, min: range.min, max: range.max, width: widthOf(range), ...extra };
}

export function literalCode(value: number, type: string): string {
  const magnitude = Math.abs(value);
  const digits = magnitude > 0xffff ? `0x${magnitude.toString(16)}` : String(magnitude);
  if (type === "int32_t" && value === RANGES.int32.min) return "INT32_MIN";
  const text = digits + (type === "uint32_t" ? "u" : type === "int64_t" ? "ll" : "");
  return value < 0 ? `(-${text})` : text;
}

export function constantInteger(value: number): Integer {
  const range = { min: value + 0, max: value + 0 };
  const negativeZero = Object.is(value, -0) ? "true" : undefined;
  return integer(literalCode(value, cType(range)), range, { negativeZero });
}

/** A value whose range is one number may still hold a check that throws; a literal does not. */
export function literalValue(value: Integer): number | undefined {
  return value.code === literalCode(value.min, cType(value)) ? value.min : undefined;
}

/** The value in the C type of `range`, which holds it. */
export function castTo(value: Integer, range: Range): string {
  const type = cType(range);
  if (type === cType(value)) return value.code;
  const literal = literalValue(value);
  return literal === undefined ? `(${type})${value.code}` : literalCode(literal, type);
}

/** `code`, which has the C type of `from`, as a value of `range`. */
export function fromWider(
  code: string,
  from: Range,
  range: Range,
  extra?: Partial<Integer>,
): Integer {
  return integer(cType(from) === cType(range) ? code : `(${cType(range)})${code}`, range, extra);
}

/** The exact value modulo 2^32, as a uint32_t. */
export function bitsOf(value: Integer): string {
  const literal = literalValue(value);
  if (literal !== undefined) return literalCode(literal >>> 0, "uint32_t");
  return value.bits ?? (cType(value) === "uint32_t" ? value.code : `(uint32_t)${value.code}`);
}

export function fromBits(bits: string, range: Range): Integer {
  return fromWider(bits, RANGES.uint32, range, { bits });
}

/** The value in the C type of `range`; the code throws at `site` if it lies outside. */
export function narrow(value: Integer, range: Range, site: string): string {
  if (contains(range, value)) return castTo(value, range);
  if (value.narrowed) return value.narrowed(range);
  return `(${cType(range)})${within(value, range, site)}`;
}

export function within(value: Integer, { min, max }: Range, site: string): string {
  const limits = [min, max].map((limit) => bare(literalCode(limit, "int64_t")));
  return `pl_within(${bare(value.code)}, ${limits.join(", ")}, ${site})`;
}
