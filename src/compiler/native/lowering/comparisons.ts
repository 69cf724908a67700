// Truth, equality and order.

import ts from "typescript";
import { bare, logical, not } from "../c-text.ts";
import { refuse } from "../check.ts";
import { describeType, isArrayClass, isNumber } from "../types.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { compareNumbers, expectNumber } from "./numbers.ts";
import { present } from "./storage.ts";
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

/** Whether it is undefined, or with `kind` null; for `==`, either. */
function isNothing(node: ts.Node, value: Value, kind: Value["nothing"], isLoose: boolean): string {
  if (!value.absent) return value.kind === "never" ? "0" : "false";
  if (isLoose || (value.nothing === kind && kind !== "either")) return value.absent;
  if (value.nothing !== "either" && kind !== "either") return "false";
  refuse(node, "tell null from undefined where both can occur; write `== null`, or use only one");
}

export function equality(body: Body, node: ts.Node, a: Value, b: Value, isLoose: boolean): string {
  if (a.kind === "void") return isNothing(node, b, a.nothing, isLoose);
  if (b.kind === "void") return isNothing(node, a, b.nothing, isLoose);
  if (a.absent ?? b.absent) {
    const [x, y] = [body.keep(a), body.keep(b)];
    const areThere = logical("&&", not(x.absent ?? "false"), not(y.absent ?? "false"));
    const areNot = x.absent
      ? logical("&&", x.absent, isNothing(node, y, x.nothing, isLoose))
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
  refuse(node, `compare ${describeType(a)} with ${describeType(b)}; compare what they hold`);
}

export function order(
  body: Body,
  node: ts.Node,
  operator: string,
  left: Value,
  right: Value,
): string {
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
  if (value.kind === "array" && isArrayClass(builtIn) && !value.origins.includes("flash")) {
    return String(value.class === builtIn);
  }
  refuse(node, `use \`instanceof\` on ${describeType(value)}; test a field`);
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
  if (value.kind === "printable" || value.kind === "int64" || value.nothing === "either") {
    refuse(node, "use `typeof` on this; give it one type");
  }
  const nothing = (): Value => constantText(value.nothing === "null" ? "object" : "undefined");
  const content = (): Value => constantText(TYPE_NAMES[value.kind] ?? "object");
  return lowerChoice(body, node, value.absent ?? "false", nothing, content);
}
