// Arithmetic on numbers of either kind: as integers wherever that is exact, and else as doubles.

import type ts from "typescript";
import { bare } from "../c-text.ts";
import { refuse, unsupported } from "../check.ts";
import {
  bitsOf,
  constantInteger,
  contains,
  cType,
  fromBits,
  hasValue,
  integer,
  literalValue,
  magnitude,
  type Polynomial,
  RANGES,
  type Integer,
  type Range,
} from "../integers.ts";
import { describeType } from "../types.ts";
import { ARITHMETIC, compare, constantBits, divide, type Bits } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { compareFloats, constantQuotient, double, floatArithmetic, toFloat } from "./floats.ts";
import { evaluate, take } from "./formulas.ts";
import { present } from "./storage.ts";
import type { Numeric, Value } from "./values.ts";

/** A factor like this belongs to a hash or a generator, which counts on passing 2^53. */
const LARGE_FACTOR = 2 ** 22;

export function expectNumber(body: Body, node: ts.Node, given: Value): Numeric {
  const value = present(body, node, given);
  if (value.kind === "integer" || value.kind === "float") return value;
  if (value.kind === "never") return constantInteger(0);
  if (value.kind === "any") return take(body, node, value, { kind: "float" }) as Numeric;
  const advice = value.kind === "boolean" ? "write `flag ? 1 : 0`" : "do that in interpreted code";
  refuse(node, `use ${describeType(value)} as a number; ${advice}`);
}

function fromBoolean(code: string): Integer {
  return integer(`(int32_t)${code}`, { min: 0, max: 1 });
}

/** As `Number(value)`. */
export function toNumber(body: Body, node: ts.Node, value: Value): Numeric {
  if (value.kind === "boolean") return fromBoolean(value.code);
  if (value.kind === "text") {
    body.usesEngine(node, "make a number of a string; add up the digits yourself");
    return double(`pl_parse_float(${value.code}, true, ${body.model.site(node)})`);
  }
  const isOpen = value.kind === "any" || value.bigint;
  return expectNumber(body, node, isOpen ? evaluate(body, node, "Number($0)", [value]) : value);
}

/** A double that is known to be whole, if it is finite. */
export function wholeDouble(
  body: Body,
  node: ts.Node,
  code: string,
  signMatters: boolean,
): Integer {
  const site = body.model.site(node);
  const name = body.declare("double", "whole", code);
  const narrowed = (range: Range): string =>
    `(${contains(RANGES.int32, range) ? "int32_t" : "uint32_t"})pl_whole_within(${name}, ${range.min}ll, ${range.max}ll, ${site})`;
  return integer(`pl_whole(${name}, ${site})`, RANGES.int64, {
    width: "int32",
    narrowed,
    negativeZero: signMatters ? `pl_is_minus_zero(${name})` : undefined,
    truncated: `pl_wrap32(${name})`,
    asDouble: name,
  });
}

/** The number as an integer; a fraction throws. */
export function toInteger(
  body: Body,
  node: ts.Node,
  value: Numeric,
  signMatters: boolean,
): Integer {
  if (value.kind === "integer") return value;
  if (value.literal !== undefined) body.warn(node, `${value.literal} is not an exact integer`);
  if (!value.quotient) return wholeDouble(body, node, value.code, signMatters);
  return divide(...value.quotient, "exact", body.operation(node, signMatters));
}

/** As `| 0` takes a value. */
export function toBits(body: Body, node: ts.Node, value: Value): Bits {
  if (value.kind === "boolean" && !value.absent) {
    return { bits: `(uint32_t)${value.code}`, min: 0, max: 1 };
  }
  const number = expectNumber(body, node, value);
  if (number.kind === "float" && number.literal !== undefined) return constantBits(number.literal);
  if (number.kind === "float" && !number.quotient) {
    const bits = number.single ? `pl_wrap32f(${number.single})` : `pl_wrap32(${bare(number.code)})`;
    return { bits, ...RANGES.int64 };
  }
  const whole = toInteger(body, node, number, false);
  const { min, max } = whole;
  return { bits: whole.truncated ?? bitsOf(whole), min, max, literal: literalValue(whole) };
}

export function bitsAsInteger({ bits, literal }: Bits): Integer {
  return literal === undefined ? fromBits(bits, RANGES.uint32) : constantInteger(literal >>> 0);
}

/** Whether integers could throw here, where doubles would go on. */
function mayFail(operator: string, a: Integer, b: Integer): boolean {
  if (operator === "%") return hasValue(b, 0);
  const largest = operator === "*" ? magnitude(a) * magnitude(b) : magnitude(a) + magnitude(b);
  return largest > Number.MAX_SAFE_INTEGER;
}

function power(body: Body, node: ts.Node, a: Numeric, b: Numeric, signMatters: boolean): Numeric {
  const exponent = b.kind === "integer" ? literalValue(b) : undefined;
  if (exponent === 2) {
    const base = body.keep(a);
    return operate(body, node, "*", base, base, signMatters && base.kind === "float");
  }
  if (a.kind === "integer" && literalValue(a) === 2 && b.kind === "integer") {
    if (contains({ min: 0, max: 30 }, b))
      return integer(`(1 << ${b.code})`, { min: 1, max: 2 ** b.max });
    return double(`pl_power_of_two(${bare(b.code)})`);
  }
  return double(`pl_pow(${bare(toFloat(a).code)}, ${bare(toFloat(b).code)})`);
}

export function operate(
  body: Body,
  node: ts.Node,
  operator: string,
  a: Numeric,
  b: Numeric,
  signMatters: boolean,
): Numeric {
  if (operator === "**") return power(body, node, a, b, signMatters);
  if (a.kind === "float" || b.kind === "float") return floatArithmetic(operator, a, b);
  // `Math.round(x * 100) / 100` has no use for an integer on the way.
  if (operator === "/" && (a.asDouble ?? b.asDouble)) return floatArithmetic(operator, a, b);
  if (operator === "/") {
    const quotient = [body.keep(a), body.keep(b)] as const;
    return { ...floatArithmetic(operator, ...quotient), quotient };
  }
  if (operator === "%" && literalValue(b) === 0) body.warn(node, "this divides by zero");
  if (mayFail(operator, a, b)) {
    const isLarge = (factor: Integer): boolean =>
      Math.abs(literalValue(factor) ?? 0) >= LARGE_FACTOR;
    const isHash =
      operator === "*" && (isLarge(a) || isLarge(b)) && !body.model.project.isLibrary(node);
    if (isHash || body.fn.isSpare) return floatArithmetic(operator, a, b);
    body.found.mayOverflow = true;
  }
  body.found.mayOverflow ||= !!(a.asDouble ?? b.asDouble);
  const compute = ARITHMETIC[operator] ?? unsupported(node);
  const operation = body.operation(node, signMatters);
  const isWord = (each: Integer): boolean => !!each.polynomial || cType(each) !== "int64_t";
  if (operator === "%" || !isWord(a) || !isWord(b)) return compute(a, b, operation);
  const [x, y] = [a, b].map((each) =>
    each.polynomial || !/pl_|PL_|\[/.test(each.code) ? each : body.keep(each),
  );
  const result = compute(x, y, operation);
  if (cType(result) !== "int64_t" || result.negativeZero) return result;
  const [p, q] = [x, y].map(polynomialOf);
  const polynomial = {
    terms: [...p.terms, ...q.terms],
    wrapped: `(${p.wrapped} ${operator} ${q.wrapped})`,
    bound: (limit: number) =>
      operator === "*" ? p.bound(limit) * q.bound(limit) : p.bound(limit) + q.bound(limit),
  };
  // The single operation has a quicker check of its own.
  return {
    ...result,
    polynomial,
    narrowed: (x.polynomial ?? y.polynomial) ? undefined : result.narrowed,
  };
}

function polynomialOf(value: Integer): Polynomial {
  const isFixed = literalValue(value) !== undefined;
  return (
    value.polynomial ?? {
      terms: isFixed ? [] : [value],
      wrapped: bitsOf(value),
      bound: (limit) => (isFixed ? magnitude(value) : Math.min(limit, magnitude(value))),
    }
  );
}

export function compareNumbers(
  body: Body,
  node: ts.Node,
  operator: string,
  a: Numeric,
  b: Numeric,
): string {
  if (a.kind === "integer" && b.kind === "integer" && !a.asDouble && !b.asDouble) {
    return compare(operator, a, b);
  }
  // `i < n / 2` is `i * 2 < n`.
  const [left, right] = [constantQuotient(a), constantQuotient(b)];
  const scaled = (side: Numeric, factor: Integer): Integer | undefined =>
    side.kind === "integer" && magnitude(side) <= 2 ** 32
      ? ARITHMETIC["*"]?.(side, factor, body.operation(node, false))
      : undefined;
  const [x, y] = right
    ? [scaled(a, right[1]), right[0]]
    : left
      ? [left[0], scaled(b, left[1])]
      : [];
  return x && y ? compare(operator, x, y) : compareFloats(operator, a, b);
}
