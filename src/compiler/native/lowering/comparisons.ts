// Truth, equality and order.

import ts from "typescript";
import { bare, logical, not } from "../c-text.ts";
import { refuse } from "../check.ts";
import { describeType, isNumber } from "../types.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { classValue } from "./construction.ts";
import { lowerExpression } from "./expressions.ts";
import { evaluateAs } from "./formulas.ts";
import { referenceTo } from "./engine-writes.ts";
import { compareNumbers, expectNumber } from "./numbers.ts";
import { present } from "./storage.ts";
import { tellApart } from "./demands.ts";
import { compareTexts } from "./text.ts";
import { assumePresent, constantText, type Value } from "./values.ts";

export function truthOf(node: ts.Node, value: Value): string {
  if (value.absent) return logical("&&", not(value.absent), truthOf(node, assumePresent(value)));
  switch (value.kind) {
    case "boolean":
      return value.code;
    case "integer":
      return value.asDouble ? `pl_is_nonzero(${value.asDouble})` : `(${value.code} != 0)`;
    case "float":
      return `pl_is_nonzero(${bare(value.code)})`;
    case "text":
      return `(${value.code}.size != 0)`;
    case "any":
      return `pl_truth_of(${value.code})`;
    case "never":
      // Not the constant, which would leave a side unlowered.
      return "0";
    case "printable":
    case "int64":
      return refuse(node, `test ${describeType(value)}; pass a boolean with it`);
    default:
      return "true";
  }
}

function isForEngine(value: Value): boolean {
  return value.kind === "any" || !!value.bigint;
}

/** Whether it is the same nothing as `other`; for `==`, either. */
function isNothing(
  body: Body,
  node: ts.Node,
  value: Value,
  other: Value,
  isLoose: boolean,
): string {
  const kind = other.nothing;
  const mayLack = value.kind === "any" || value.absent;
  if (mayLack && kind === "either" && !isLoose) tellApart(body, node, other);
  if (value.kind === "any") return `pl_is_${isLoose ? "either" : kind}(PL_SLOT(${value.code}))`;
  if (!value.absent) return value.kind === "never" ? "0" : "false";
  if (isLoose || value.nothing === kind) return value.absent;
  return value.nothing === "either" ? tellApart(body, node, value) : "false";
}

export function equality(body: Body, node: ts.Node, a: Value, b: Value, isLoose: boolean): string {
  if (a.kind === "void") return isNothing(body, node, b, a, isLoose);
  if (b.kind === "void") return isNothing(body, node, a, b, isLoose);
  if (isForEngine(a) || isForEngine(b))
    return evaluateAs("boolean", body, node, `$0 ${isLoose ? "==" : "==="} $1`, [a, b]).code;
  if (a.absent ?? b.absent) {
    const [x, y] = [body.keep(a), body.keep(b)];
    const areThere = logical("&&", not(x.absent ?? "false"), not(y.absent ?? "false"));
    const areNot = x.absent
      ? logical("&&", x.absent, isNothing(body, node, y, x, isLoose))
      : "false";
    const same = equality(body, node, assumePresent(x), assumePresent(y), isLoose);
    return logical("||", logical("&&", areThere, same), areNot);
  }
  if (a.kind === "never" || b.kind === "never") return "0";
  if (isNumber(a) && isNumber(b)) {
    return compareNumbers(
      body,
      node,
      "==",
      expectNumber(body, node, a),
      expectNumber(body, node, b),
    );
  }
  if (a.kind === "text" && b.kind === "text") return compareTexts("==", a, b);
  if (a.kind === b.kind && /^(boolean|object|plain|list)$/.test(a.kind)) {
    return `(${a.code} == ${b.code})`;
  }
  const isPrimitive = (value: Value): boolean => /^(integer|float|boolean|text)$/.test(value.kind);
  if (!isLoose && isPrimitive(a) && isPrimitive(b)) return "false";
  const isObject = (value: Value): boolean => /^(record|plain|list|object)$/.test(value.kind);
  if (isObject(a) && isObject(b))
    return `(${referenceTo(body, node, a)} == ${referenceTo(body, node, b)})`;
  refuse(node, `compare ${describeType(a)} with ${describeType(b)}; compare what they hold`);
}

export function order(
  body: Body,
  node: ts.Node,
  operator: string,
  left: Value,
  right: Value,
): string {
  if (isForEngine(left) || isForEngine(right))
    return evaluateAs("boolean", body, node, `$0 ${operator} $1`, [left, right]).code;
  // Undefined is in no order with anything.
  const mayLack = [left, right].find(({ nothing }) => nothing === "undefined");
  if (mayLack?.absent) {
    const [a, b] = [left, right].map((each) => (each === mayLack ? assumePresent(each) : each));
    return logical("&&", not(mayLack.absent), order(body, node, operator, a, b));
  }
  const [a, b] = [present(body, node, left), present(body, node, right)];
  if (a.kind === "never" || b.kind === "never") return "0";
  if (a.kind === "text" && b.kind === "text") return compareTexts(operator, a, b);
  return compareNumbers(
    body,
    node,
    operator,
    expectNumber(body, node, a),
    expectNumber(body, node, b),
  );
}

export function instanceOf(body: Body, node: ts.BinaryExpression, value: Value): string {
  const { model } = body;
  if (value.absent)
    return logical("&&", not(value.absent), instanceOf(body, node, assumePresent(value)));
  const named = model.project.named(node.right);
  const builtIn = model.project.builtInName(node.right);
  if (value.kind === "never") return "0";
  if (
    value.kind === "object" &&
    named &&
    ts.isClassDeclaration(named) &&
    ts.isSourceFile(named.parent)
  ) {
    return model.isAmong(`${value.code}->id`, model.candidates([named]));
  }
  const isOurs = named && ts.isClassDeclaration(named) && !builtIn;
  const parent = isOurs ? classValue(body, node, named) : lowerExpression(body, node.right, false);
  return evaluateAs("boolean", body, node, "$0 instanceof $1", [value, parent]).code;
}

const TYPE_NAMES: Readonly<Record<string, string | undefined>> = {
  integer: "number",
  float: "number",
  boolean: "boolean",
  text: "string",
  function: "function",
};

export function typeOf(body: Body, node: ts.Node, value: Value): Value {
  if (value.kind === "never") return value;
  if (isForEngine(value) || value.kind === "plain")
    return evaluateAs("text", body, node, "typeof $0", [value]);
  if (value.nothing === "either") tellApart(body, node, value);
  if (value.kind === "printable" || value.kind === "int64") {
    refuse(node, "use `typeof` on this; give it one type");
  }
  const nothing = (): Value => constantText(value.nothing === "null" ? "object" : "undefined");
  const content = (): Value => constantText(TYPE_NAMES[value.kind] ?? "object");
  return lowerChoice(body, node, value.absent ?? "false", nothing, content);
}
