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
  /** If it is a sum or a product that may pass 32 bits: the same in 32, for when its terms are small. */
  readonly polynomial?: Polynomial;
  /** A condition that is true if the value is -0. Absent if it cannot be, or does not matter. */
  readonly negativeZero?: string;
}

export interface Polynomial {
  /** Each is cheap to use twice. */
  readonly terms: readonly Integer[];
  /** The value modulo 2^32, with no check. */
  readonly wrapped: string;
  /** How large it can be, if no term is larger than `limit`. */
  bound(limit: number): number;
}

export function magnitude({ min, max }: Range): number {
  return Math.max(-min, max);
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
  const exact = `(${cType(range)})${within(value, range, site)}`;
  return contains(range, RANGES.int32) ? quickly(value, true, cType(range), exact) : exact;
}

/** With so few bits to a term, testing for them would seldom pay. */
const FEWEST_BITS = 7;

/**
 * A Cortex-M0+ has no 64-bit multiplication and few registers. So one test of all terms lets nearly
 * every case do with 32 bits, and `exact` is left for the rest.
 * @param isSigned whether negative terms are common enough to be let through too.
 */
export function quickly(
  { polynomial }: Integer,
  isSigned: boolean,
  type: string,
  exact: string,
): string {
  let bits = 30;
  while (polynomial && bits >= FEWEST_BITS && polynomial.bound(2 ** bits) > RANGES.int32.max)
    bits--;
  if (!polynomial || bits < FEWEST_BITS) return exact;
  const large = polynomial.terms.filter((term) => magnitude(term) > 2 ** bits);
  const isBiased = isSigned && large.some((term) => term.min < 0);
  if (isBiased && large.some((term) => cType(term) !== "int32_t")) return exact;
  const terms = new Set(
    large.map((term) => `((uint32_t)${term.code}${isBiased ? ` + ${2 ** bits}u` : ""})`),
  );
  const isSmall = `(${[...terms].join(" | ") || "0u"}) >> ${isBiased ? bits + 1 : bits} == 0`;
  return `(__builtin_expect(${isSmall}, 1) ? (${type})${polynomial.wrapped} : ${exact})`;
}

export function within(value: Integer, { min, max }: Range, site: string): string {
  const limits = [min, max].map((limit) => bare(literalCode(limit, "int64_t")));
  return `pl_within(${bare(value.code)}, ${limits.join(", ")}, ${site})`;
}
