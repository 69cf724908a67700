// JavaScript's operators on doubles, in single precision where that gives the same.

import { bare } from "../c-text.ts";
import { contains, cType, literalValue, type Integer } from "../integers.ts";
import type { Float, Numeric } from "./values.ts";

const EXACT_IN_SINGLE = { min: -(2 ** 24), max: 2 ** 24 };

export function doubleLiteral(value: number): string {
  if (Number.isNaN(value)) return '__builtin_nan("")';
  const magnitude = Number.isFinite(value) ? Math.abs(value).toExponential() : "__builtin_inf()";
  return value < 0 || Object.is(value, -0) ? `(-${magnitude})` : magnitude;
}

export function constantFloat(literal: number): Float {
  const code = doubleLiteral(literal);
  const isSingle = Object.is(Math.fround(literal), literal);
  return { kind: "float", code, literal, single: isSingle ? `(float)${code}` : undefined };
}

export function double(code: string): Float {
  return { kind: "float", code };
}

export function single(code: string): Float {
  return { kind: "float", code: `(double)${code}`, single: code };
}

export function toFloat(value: Numeric): Float {
  if (value.kind === "float") return value;
  if (value.asDouble) return double(value.asDouble);
  const literal = literalValue(value);
  if (literal !== undefined && !value.negativeZero) return constantFloat(literal);
  const signed = (code: string, zero: string): string =>
    value.negativeZero ? `(${value.negativeZero} ? ${zero} : ${code})` : code;
  const code =
    cType(value) === "int64_t" ? `pl_to_double(${bare(value.code)})` : `(double)${value.code}`;
  const isSingle = contains(EXACT_IN_SINGLE, value);
  return {
    kind: "float",
    code: signed(code, "-0.0"),
    single: isSingle ? signed(`(float)${value.code}`, "-0.0f") : undefined,
  };
}

/** `Math.fround(value)`, as a C float. */
export function toSingle(value: Numeric): string {
  const float = toFloat(value);
  return float.single ?? float.rounded ?? `(float)${float.code}`;
}

/** A double has over twice a float's digits, so rounding to it first changes no sum, product or quotient. */
export function floatArithmetic(operator: string, left: Numeric, right: Numeric): Float {
  const [a, b] = [toFloat(left), toFloat(right)];
  if (operator === "%") return double(`pl_modulo(${bare(a.code)}, ${bare(b.code)})`);
  return {
    kind: "float",
    code: `(${a.code} ${operator} ${b.code})`,
    rounded: a.single && b.single && `(${a.single} ${operator} ${b.single})`,
  };
}

/** An operation that is exact in either precision, such as negation. */
export function inEitherPrecision(
  operands: readonly Numeric[],
  code: (parts: string[], suffix: "" | "f") => string,
): Float {
  const floats = operands.map(toFloat);
  const singles = floats.flatMap((each) => each.single ?? []);
  if (singles.length === floats.length) return single(code(singles, "f"));
  return double(
    code(
      floats.map((each) => each.code),
      "",
    ),
  );
}

export function compareFloats(operator: string, left: Numeric, right: Numeric): string {
  const [a, b] = [toFloat(left), toFloat(right)];
  const [x, y] = a.single && b.single ? [a.single, b.single] : [a.code, b.code];
  return `(${x} ${operator} ${y})`;
}

/** The operands of `a / 4`, if it can be compared with an integer by multiplying that instead. */
export function constantQuotient(value: Numeric): readonly [Integer, Integer] | undefined {
  const operands = value.kind === "float" ? value.quotient : undefined;
  const divisor = operands && literalValue(operands[1]);
  const isSmall = operands && cType(operands[0]) !== "int64_t";
  return isSmall && divisor && divisor > 0 && divisor <= 0xffff ? operands : undefined;
}
