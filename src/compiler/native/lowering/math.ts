// `Math`, and the language's other functions of numbers.

import ts from "typescript";
import { unwrap } from "../../syntax.ts";
import { bare } from "../c-text.ts";
import { refuse } from "../check.ts";
import { constantInteger, fromBits, hasValue, integer, literalValue, RANGES } from "../integers.ts";
import { classify } from "../types.ts";
import { absolute, divide, extreme, type Rounding } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { lowerBits, lowerCondition, lowerExpression, lowerNumber } from "./expressions.ts";
import { constantFloat, double, inEitherPrecision, single, toFloat, toSingle } from "./floats.ts";
import { expectNumber, operate, toNumber, wholeDouble } from "./numbers.ts";
import { fold, sequenceOf } from "./sequences.ts";
import { present } from "./storage.ts";
import { joinPieces } from "./text-building.ts";
import { boolean, UNDEFINED, type Numeric, type Value } from "./values.ts";

/** What the engine takes straight from the C library. */
const LIBRARY_FUNCTIONS = /^(a?(sin|cos|tan)h?|atan2|cbrt|exp|expm1|log(2|10|1p)?)$/;

function extremeOf(
  body: Body,
  node: ts.Node,
  which: "min" | "max",
  a: Numeric,
  b: Numeric,
  signMatters: boolean,
): Numeric {
  if (a.kind === "integer" && b.kind === "integer") {
    body.found.mayOverflow ||= !!(a.asDouble ?? b.asDouble);
    return extreme(which, a, b, body.operation(node, signMatters));
  }
  return inEitherPrecision(
    [a, b],
    ([x, y], suffix) => `pl_float_${which}${suffix}(${bare(x)}, ${bare(y)})`,
  );
}

function lowerExtreme(
  body: Body,
  call: ts.CallExpression,
  which: "min" | "max",
  signMatters: boolean,
): Value {
  const none = constantFloat(which === "min" ? Infinity : -Infinity);
  const pick = (a: Value, b: Value): Numeric =>
    extremeOf(
      body,
      call,
      which,
      expectNumber(body, call, a),
      expectNumber(body, call, b),
      signMatters,
    );
  const values = call.arguments.map((each): Value => {
    if (!ts.isSpreadElement(each)) return lowerNumber(body, each, signMatters);
    const items = sequenceOf(body, each.expression, lowerExpression(body, each.expression, true));
    // A spread reads a hole as undefined, where `reduce` skips it.
    return fold(body, each, { ...items, value: UNDEFINED }, none, pick);
  });
  return values.length > 0 ? values.reduce(pick) : none;
}

function lowerRounding(
  body: Body,
  call: ts.CallExpression,
  name: Rounding,
  signMatters: boolean,
): Numeric {
  const value = lowerNumber(body, call.arguments[0], signMatters, !body.fn.isSpare);
  if (value.kind === "integer") return value;
  const mayBeInfinite = value.quotient && hasValue(value.quotient[1], 0);
  if (value.quotient && !(mayBeInfinite && body.fn.isSpare)) {
    if (literalValue(value.quotient[1]) === 0) body.warn(call, "this divides by zero");
    body.found.mayOverflow ||= !!mayBeInfinite;
    return divide(...value.quotient, name, body.operation(call, signMatters));
  }
  const code = `pl_${name}(${bare(value.code)})`;
  return body.fn.isSpare ? double(code) : wholeDouble(body, call, code, signMatters);
}

export function lowerMath(
  body: Body,
  call: ts.CallExpression,
  name: string,
  signMatters: boolean,
): Value {
  const [first, second] = call.arguments;
  const doubles = (): string[] =>
    call.arguments.map((each) => bare(toFloat(lowerNumber(body, each, true)).code));
  if (LIBRARY_FUNCTIONS.test(name)) {
    return double(
      `${/^(exp|log2)$/.test(name) ? "pl" : "__builtin"}_${name}(${doubles()
        .map((each) => `pl_unknown(${each})`)
        .join(", ")})`,
    );
  }
  switch (name) {
    case "imul": {
      const left = lowerBits(body, first);
      return fromBits(`(${left.bits} * ${lowerBits(body, second).bits})`, RANGES.int32);
    }
    case "clz32":
      return integer(`pl_clz32(${bare(lowerBits(body, first).bits)})`, { min: 0, max: 32 });
    case "abs": {
      const value = lowerNumber(body, first, false);
      if (value.kind === "integer" && !value.asDouble) return absolute(value);
      return inEitherPrecision([value], ([x], suffix) => `__builtin_fabs${suffix}(${bare(x)})`);
    }
    case "min":
    case "max":
      return lowerExtreme(body, call, name, signMatters);
    case "sign": {
      const value = lowerNumber(body, first, signMatters);
      if (value.kind === "float") return double(`pl_sign(${bare(value.code)})`);
      const atMostOne = extremeOf(body, call, "min", value, constantInteger(1), signMatters);
      return extremeOf(body, call, "max", atMostOne, constantInteger(-1), signMatters);
    }
    case "floor":
    case "ceil":
    case "round":
    case "trunc":
      return lowerRounding(body, call, name, signMatters);
    case "fround":
      return single(toSingle(lowerNumber(body, first, signMatters)));
    case "sqrt": {
      const value = toFloat(lowerNumber(body, first, signMatters));
      const rounded = value.single && `pl_sqrtf(${bare(value.single)})`;
      return { kind: "float", code: `pl_sqrt(${bare(value.code)})`, rounded };
    }
    case "pow": {
      const base = lowerNumber(body, first, true);
      return operate(body, call, "**", base, lowerNumber(body, second, false), signMatters);
    }
    case "hypot": {
      const parts = doubles();
      return double(`pl_hypot(${parts.length}, ((const double[]){${parts.join(", ")}}))`);
    }
    case "random":
      body.found.hasEffects = true;
      body.usesEngine(call, "call Math.random; keep a generator of its own in a field");
      return double(body.declare("double", "random", "pl_math_random()"));
    default:
      refuse(call, `call Math.${name}; call it from interpreted code`);
  }
}

const TESTS: Readonly<Record<string, readonly [ofInteger: boolean, helper: string] | undefined>> = {
  isNaN: [false, "pl_is_nan"],
  isFinite: [true, "pl_is_finite"],
  isInteger: [true, "pl_is_whole"],
  isSafeInteger: [true, "pl_is_safe"],
};

/** `Number(x)`, `Number.isNaN(x)`, `parseInt(text)` and the like; undefined for any other call. */
export function lowerConversion(
  body: Body,
  call: ts.CallExpression,
  signMatters: boolean,
): Value | undefined {
  const { project } = body.model;
  const callee = unwrap(call.expression);
  const isMember =
    ts.isPropertyAccessExpression(callee) && project.builtInName(callee.expression) === "Number";
  const name = isMember ? callee.name.text : project.builtInName(callee);
  const [first, second] = call.arguments;
  if (!name || !first) return undefined;
  if (name === "Boolean") return boolean(lowerCondition(body, first));
  const test = TESTS[name];
  if (test) {
    if (classify(body.model, body.model.typeAt(first)).kind !== "integer") return undefined;
    const number = lowerNumber(body, first, false);
    const isInteger = number.kind === "integer" && !number.asDouble && !number.truncated;
    return boolean(
      isInteger ? String(test[0]) : `(${test[1]}(${bare(toFloat(number).code)}) != 0)`,
    );
  }
  if (!/^(Number|parseInt|parseFloat)$/.test(name)) return undefined;
  const value = present(body, first, lowerExpression(body, first, signMatters));
  if (name === "Number") return toNumber(body, first, value);
  const text = value.kind === "text" ? value : joinPieces(body, first, [value]);
  if (name === "parseFloat") {
    body.usesEngine(call, "call parseFloat; add up the digits yourself");
    return double(`pl_parse_float(${text.code}, false, ${body.model.site(call)})`);
  }
  const radix = second ? lowerBits(body, second).bits : "0";
  return double(`pl_parse_int(${text.code}, ${radix}, ${body.model.site(call)})`);
}
