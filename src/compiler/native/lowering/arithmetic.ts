// JavaScript's operators on integers: exact, or a check that throws.

import { bare } from "../c-text.ts";
import {
  bitsOf,
  castTo,
  clamp,
  contains,
  cType,
  fromBits,
  fromWider,
  hasValue,
  integer,
  joinWidths,
  literalCode,
  literalValue,
  RANGES,
  union,
  widthOf,
  within,
  type Integer,
  type Range,
  type Width,
} from "../integers.ts";

export interface Operation {
  /** Where a failed check says that it happened. */
  readonly site: string;
  /** Whether anything can tell -0 from 0 in the result. */
  readonly signMatters: boolean;
  /** Puts a value in a variable, so that it can be used twice. */
  keep(value: Integer): Integer;
}

export type Rounding = "floor" | "ceil" | "round" | "trunc";

function maySign(value: Integer): boolean {
  return value.min < 0 || value.negativeZero !== undefined;
}

/** Whether the sign bit is set, as it is for -0. */
function sign(value: Integer): string {
  const tests = [value.min < 0 && `${value.code} < 0`, value.negativeZero].filter(Boolean);
  return tests.length === 0 ? "false" : `(${tests.join(" || ")})`;
}

function isPlainZero(value: Integer): string {
  return `(${value.code} == 0${value.negativeZero ? ` && !${value.negativeZero}` : ""})`;
}

/** Gives `compute`'s result the sign that `isNegative` says it has when it is zero. */
function withZeroSign(
  operation: Operation,
  operands: Integer[],
  mayBeNegative: boolean,
  compute: (...kept: Integer[]) => Integer,
  isNegative: (...kept: Integer[]) => string,
): Integer {
  if (!operation.signMatters || !mayBeNegative) return compute(...operands);
  const kept = operands.map((each) => operation.keep(each));
  const result = compute(...kept);
  if (!hasValue(result, 0)) return result;
  const value = operation.keep(result);
  return { ...value, negativeZero: `(${value.code} == 0 && ${isNegative(...kept)})` };
}

function resultWidth(range: Range, fallback: Width): Width {
  return widthOf(range) === "int64" ? fallback : widthOf(range);
}

function corners(a: Range, b: Range, operate: (x: number, y: number) => number): Range {
  const values = [a.min, a.max].flatMap((x) => [operate(x, b.min), operate(x, b.max)]);
  return { min: Math.min(...values) + 0, max: Math.max(...values) + 0 };
}

function exactly(
  operator: string,
  a: Integer,
  b: Integer,
  range: Range,
  extra: Partial<Integer>,
): Integer {
  const all = union(a, b, range);
  const code = `(${castTo(a, all)} ${operator} ${castTo(b, all)})`;
  const bits = `(${bitsOf(a)} ${operator} ${bitsOf(b)})`;
  return fromWider(code, all, range, { bits, ...extra });
}

function addOrSubtract(operator: "+" | "-", a: Integer, b: Integer, site: string): Integer {
  const isAdd = operator === "+";
  const range = corners(a, b, (x, y) => (isAdd ? x + y : x - y));
  const joined = joinWidths(a.width, b.width);
  const width = resultWidth(range, isAdd ? joined : joinWidths(joined, "int32"));
  if (!contains(RANGES.int64, range)) {
    const sum = `pl_exact((int64_t)${a.code} ${operator} ${b.code}, ${site})`;
    return fromWider(sum, RANGES.int64, clamp(range, RANGES.int64), { width });
  }
  // GCC's overflow built-ins are slow on Thumb-1, so with a literal the other operand is checked.
  const narrowed = (target: Range): string => {
    const literal = literalValue(b);
    if (literal === undefined) {
      const macro = isAdd ? "PL_ADD" : "PL_SUBTRACT";
      const areWords = [a, b, target].every((each) => cType(each) === "int32_t");
      if (areWords) return `${macro}_32(${bare(a.code)}, ${bare(b.code)}, ${site})`;
      return `${macro}(${cType(target)}, ${bare(a.code)}, ${bare(b.code)}, ${site})`;
    }
    const step = isAdd ? literal : -literal;
    const checked = within(a, { min: target.min - step, max: target.max - step }, site);
    return `(${cType(target)})(${checked} ${operator} ${b.code})`;
  };
  return exactly(operator, a, b, range, { width, narrowed });
}

function product(a: Integer, b: Integer, site: string): Integer {
  if (literalValue(a) !== undefined && literalValue(b) === undefined) return product(b, a, site);
  const range = corners(a, b, (x, y) => x * y);
  const width = resultWidth(range, joinWidths(a.width, b.width));
  if (!contains(RANGES.int64, range)) {
    const code = `pl_multiply(${bare(a.code)}, ${bare(b.code)}, ${site})`;
    return fromWider(code, RANGES.int64, clamp(range, RANGES.int64), { width });
  }
  // Checking the other factor spares a 64-bit multiplication, which a Cortex-M0+ does in software.
  const factor = literalValue(b) ?? 0;
  const narrowed = (target: Range): string => {
    const areWords = cType(a) === "int32_t" && cType(target) === "int32_t";
    if (factor === 2 && areWords) return `PL_ADD_32(${bare(a.code)}, ${bare(a.code)}, ${site})`;
    const limits = {
      min: Math.ceil(target.min / factor) + 0,
      max: Math.floor(target.max / factor),
    };
    return `(${cType(target)})((uint32_t)${within(a, limits, site)} * ${bitsOf(b)})`;
  };
  return exactly("*", a, b, range, { width, narrowed: factor > 0 ? narrowed : undefined });
}

function quotient(a: Integer, b: Integer, rounding: Rounding | "exact", site: string): Integer {
  // A quotient is largest where the divisor is nearest to zero.
  const divisors = [b.min, b.max, -1, 1].filter((each) => each !== 0 && hasValue(b, each));
  const quotients = [a.min, a.max].flatMap((x) => divisors.map((y) => x / y));
  const range = {
    min: Math.floor(Math.min(0, ...quotients)) + 0,
    max: Math.ceil(Math.max(0, ...quotients)) + 0,
  };
  const operands = `${bare(a.code)}, ${bare(b.code)}`;
  return fromWider(`pl_divide_${rounding}(${operands}, ${site})`, RANGES.int64, range, {
    width: resultWidth(range, maySign(b) ? joinWidths(a.width, "int32") : a.width),
    truncated:
      rounding === "exact" || rounding === "trunc" ? `pl_divide_bits(${operands})` : undefined,
  });
}

function remainder(a: Integer, b: Integer, site: string): Integer {
  const largest = Math.max(1, Math.abs(b.min), Math.abs(b.max)) - 1;
  const range = clamp(union(a, { min: 0, max: 0 }), { min: 0 - largest, max: largest });
  const operands = `${bare(a.code)}, ${bare(b.code)}`;
  return fromWider(`pl_remainder(${operands}, ${site})`, RANGES.int64, range, {
    truncated: `pl_remainder_bits(${operands})`,
  });
}

const signsDiffer = (a: Integer, b: Integer): string => `${sign(a)} != ${sign(b)}`;

export function divide(
  a: Integer,
  b: Integer,
  rounding: Rounding | "exact",
  operation: Operation,
): Integer {
  const compute = (x: Integer, y: Integer): Integer => quotient(x, y, rounding, operation.site);
  return withZeroSign(operation, [a, b], maySign(a) || maySign(b), compute, signsDiffer);
}

type Binary = (a: Integer, b: Integer, operation: Operation) => Integer;

export const ARITHMETIC: Readonly<Record<string, Binary | undefined>> = {
  "+": (a, b, operation) =>
    withZeroSign(
      operation,
      [a, b],
      !!a.negativeZero && !!b.negativeZero,
      (x, y) => addOrSubtract("+", x, y, operation.site),
      (x, y) => `${x.negativeZero} && ${y.negativeZero}`,
    ),
  "-": (a, b, operation) =>
    withZeroSign(
      operation,
      [a, b],
      !!a.negativeZero,
      (x, y) => addOrSubtract("-", x, y, operation.site),
      (x, y) => `${x.negativeZero} && ${isPlainZero(y)}`,
    ),
  "*": (a, b, operation) =>
    withZeroSign(
      operation,
      [a, b],
      (maySign(a) && hasValue(b, 0)) ||
        (maySign(b) && hasValue(a, 0)) ||
        !!(a.negativeZero ?? b.negativeZero),
      (x, y) => product(x, y, operation.site),
      signsDiffer,
    ),
  "%": (a, b, operation) =>
    withZeroSign(operation, [a, b], maySign(a), (x, y) => remainder(x, y, operation.site), sign),
};

export function negate(a: Integer, operation: Operation): Integer {
  const zero = integer("0", { min: 0, max: 0 });
  const compute = (x: Integer): Integer => addOrSubtract("-", zero, x, operation.site);
  return withZeroSign(operation, [a], hasValue(a, 0), compute, isPlainZero);
}

export function absolute(a: Integer): Integer {
  const range = { min: 0, max: Math.max(Math.abs(a.min), Math.abs(a.max)) };
  // Only -2^31 has no int32 counterpart; it is better to throw there than to widen everything.
  const width = a.width === "int32" ? "small" : a.width;
  return fromWider(`pl_abs(${bare(a.code)})`, RANGES.int64, range, { width });
}

export function extreme(
  which: "min" | "max",
  a: Integer,
  b: Integer,
  operation: Operation,
): Integer {
  const compute = (x: Integer, y: Integer): Integer => {
    const all = union(x, y);
    const range = { min: Math[which](x.min, y.min), max: Math[which](x.max, y.max) };
    const code = `pl_${which}_${cType(all)}(${bare(castTo(x, all))}, ${bare(castTo(y, all))})`;
    return fromWider(code, all, range, { width: resultWidth(range, joinWidths(x.width, y.width)) });
  };
  const isNegative = (x: Integer, y: Integer): string =>
    which === "min" ? `(${sign(x)} || ${sign(y)})` : `!${isPlainZero(x)} && !${isPlainZero(y)}`;
  const mayBeNegative = !!(a.negativeZero ?? b.negativeZero);
  return withZeroSign(operation, [a, b], mayBeNegative, compute, isNegative);
}

export function compare(operator: string, a: Integer, b: Integer): string {
  const all = union(a, b);
  return `(${castTo(a, all)} ${operator} ${castTo(b, all)})`;
}

/** An operand of a bitwise operator: its low 32 bits, and the range of the whole if that is known. */
export interface Bits extends Range {
  readonly bits: string;
  readonly literal?: number;
}

const isSmall = (range: Range): boolean => contains(RANGES.small, range);

function bitwiseRange(operator: string, a: Bits, b: Bits): Range {
  const smalls = [a, b].filter(isSmall).map((each) => each.max);
  if (operator === "&" && smalls.length > 0) return { min: 0, max: Math.min(...smalls) };
  if (smalls.length < 2) return RANGES.int32;
  return { min: 0, max: 2 ** (32 - Math.clz32(Math.max(...smalls))) - 1 };
}

function shift(operator: string, a: Bits, b: Bits): Integer {
  const count = b.literal === undefined ? undefined : b.literal & 31;
  const countCode = count === undefined ? `(${b.bits} & 31)` : String(count);
  if (operator === "<<") {
    const range = { min: 0, max: a.max * 2 ** (count ?? 31) };
    return fromBits(
      `(${a.bits} << ${countCode})`,
      isSmall(a) && isSmall(range) ? range : RANGES.int32,
    );
  }
  if (operator === ">>>" || isSmall(a)) {
    const max = (contains(RANGES.uint32, a) ? a.max : RANGES.uint32.max) >>> (count ?? 0);
    return fromBits(`(${a.bits} >> ${countCode})`.replace(/^\((.*) >> 0\)$/, "$1"), {
      min: 0,
      max,
    });
  }
  const range = { min: RANGES.int32.min >> (count ?? 0), max: RANGES.int32.max >> (count ?? 0) };
  return integer(`((int32_t)${a.bits} >> ${countCode})`, range);
}

export const BITWISE_OPERATORS: ReadonlySet<string> = new Set(["&", "|", "^", "<<", ">>", ">>>"]);

export function bitwise(operator: string, a: Bits, b: Bits): Integer {
  if (operator.length > 1) return shift(operator, a, b);
  const isIdentity = operator === "|" && b.literal === 0;
  const bits = isIdentity ? a.bits : `(${a.bits} ${operator} ${b.bits})`;
  return fromBits(bits, bitwiseRange(operator, a, b));
}

export function constantBits(value: number): Bits {
  const unsigned = value >>> 0;
  return {
    bits: literalCode(unsigned, "uint32_t"),
    min: unsigned,
    max: unsigned,
    literal: unsigned,
  };
}
