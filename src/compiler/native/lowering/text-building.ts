// Strings that native code builds. They lie outside the engine's heap until they are returned.

import ts from "typescript";
import { operatorOf, unwrap } from "../../syntax.ts";
import { bare, not } from "../c-text.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { callInEngine } from "./engine-calls.ts";
import { evaluateAs } from "./formulas.ts";
import { lowerPosition } from "./indexes.ts";
import { lowerBits, lowerExpression } from "./expressions.ts";
import { toInteger } from "./numbers.ts";
import { emitLoop, temporary, type Sequence } from "./sequences.ts";
import { present } from "./storage.ts";
import { toPrintable } from "./text.ts";
import {
  absenceOf,
  assumePresent,
  constantText,
  UNDEFINED,
  type Numeric,
  type Text,
  type Value,
} from "./values.ts";

export function isText(body: Body, node: ts.Node): boolean {
  return (body.model.typeAt(node).flags & ts.TypeFlags.StringLike) !== 0;
}

/** The pieces of a template, or of a sum of strings. */
export function piecesOf(body: Body, expression: ts.Expression): Value[] {
  const node = unwrap(expression);
  if (ts.isBinaryExpression(node) && operatorOf(node) === "+" && isText(body, node)) {
    return [...piecesOf(body, node.left), ...piecesOf(body, node.right)];
  }
  if (!ts.isTemplateExpression(node)) {
    const value = lowerExpression(body, node, false);
    // A later piece may change an object.
    const isObject = /^(list|plain|object|array|any)$/.test(value.kind);
    return [isObject ? evaluateAs("text", body, node, "`${$0}`", [value]) : body.copy(value)];
  }
  const spans = node.templateSpans.flatMap((span) => [
    ...piecesOf(body, span.expression),
    constantText(span.literal.text),
  ]);
  return [constantText(node.head.text), ...spans];
}

/** @param make C that gives the string, told whether it must end in a NUL of its own. */
function built(body: Body, node: ts.Node, make: (isClosed: boolean) => string): Text {
  const origin = body.cell(node, "text");
  body.allocates(node, "build a string; pass a template to `log` directly");
  return {
    kind: "text",
    code: body.declare("pl_text", "text", make(origin.demands.has("whole"))),
    origins: [origin],
  };
}

export function joinPieces(body: Body, node: ts.Node, pieces: readonly Value[]): Text {
  const texts = pieces
    .filter((each) => each.kind !== "text" || each.literal !== "")
    .map((each) => {
      if (each.kind !== "text" || each.nothing === "either")
        return `pl_measure(${toPrintable(body, node, each)})`;
      if (!each.absent) return each.code;
      return `(${each.absent} ? ${constantText(String(each.nothing)).code} : ${each.code})`;
    });
  const list = [...texts, constantText("").code].join(", ");
  return built(
    body,
    node,
    (isClosed) => `pl_join(${texts.length}, (const pl_text[]){${list}}, ${isClosed})`,
  );
}

/** Copies a part of a string if something, such as a log, needs it to end in a NUL. */
export function wholeIfNeeded(body: Body, node: ts.Node, text: Value & Text): Value {
  if (!text.origins.includes("part") || body.model.project.isLibrary(node)) return text;
  const origin = body.cell(node, "part");
  if (!origin.demands.has("whole")) return { ...text, origins: [origin] };
  body.allocates(node, "copy a part of a string; use the whole");
  const copy = `pl_join(1, (const pl_text[]){${text.code}}, true)`;
  return { ...text, code: body.declare("pl_text", "text", copy), origins: [] };
}

export function joinItems(body: Body, call: ts.CallExpression, items: Sequence): Value {
  const [first] = call.arguments;
  const given = first ? body.keep(lowerExpression(body, first, false)) : UNDEFINED;
  const separator = body.copy(
    lowerChoice(
      body,
      call,
      given.absent ?? "false",
      () => constantText(","),
      () => assumePresent(given),
      "separator",
    ),
  );
  const text = temporary(body, call, "joined", constantText(""));
  const add = (role: string, piece: Value): void =>
    body.inCopy(role, () => text.write(joinPieces(body, call, [text.read(), piece])));
  emitLoop(body, items, (index) => {
    body.emitBranch(`${index} > 0`, body.capture(() => add("separator", separator)).lines, []);
    const item = items.at(call, index);
    // Null and undefined add nothing.
    const { lines } = body.capture(() => add("item", assumePresent(item)));
    body.emitBranch(not(absenceOf(item) ?? "false"), lines, []);
  });
  return text.read();
}

/** `String(x)` and `String.fromCharCode(…)`; undefined for any other call. */
export function lowerTextFactory(body: Body, call: ts.CallExpression): Value | undefined {
  const { project } = body.model;
  const callee = unwrap(call.expression);
  if (project.builtInName(callee) === "String") {
    return joinPieces(
      body,
      call,
      call.arguments.map((each) => lowerExpression(body, each, false)),
    );
  }
  const isFactory = ts.isPropertyAccessExpression(callee) && callee.name.text === "fromCharCode";
  if (!isFactory || project.builtInName(callee.expression) !== "String") return undefined;
  if (call.arguments.some(ts.isSpreadElement)) return undefined;
  const units = call.arguments.map((each): Text => {
    const code = body.declare(
      "pl_text",
      "unit",
      `pl_from_unit(${bare(lowerBits(body, each).bits)}, ${room(body, "4")})`,
    );
    return { kind: "text", code, origins: [] };
  });
  return joinPieces(body, call, units);
}

function room(body: Body, size: string): string {
  const name = body.names.local("room");
  body.prologue.push(`char ${name}[${size}];`);
  return name;
}

export function lowerNumberMethod(
  body: Body,
  call: ts.CallExpression,
  number: Numeric,
  name: string,
): Value {
  const [radix] = call.arguments;
  if (name !== "toString") return callInEngine(body, call, name, number);
  if (!radix) return joinPieces(body, call, [number]);
  const whole = body.copy(toInteger(body, call, number, false));
  const digits = `pl_in_radix(${whole.code}, ${bare(lowerBits(body, radix).bits)}, ${room(body, "PL_BINARY_DIGITS")})`;
  return joinPieces(body, call, [{ kind: "text", code: `pl_measure(${digits})`, origins: [] }]);
}

/** The methods that make a string from another; undefined for any other. */
export function lowerBuildingMethod(
  body: Body,
  call: ts.CallExpression,
  text: Text,
  name: string,
): Value | undefined {
  const [first, second] = call.arguments;
  if (name === "toUpperCase" || name === "toLowerCase") {
    return built(body, call, () => `pl_change_case(${text.code}, ${name === "toUpperCase"})`);
  }
  if (name !== "repeat" && name !== "padStart" && name !== "padEnd") return undefined;
  const count = lowerPosition(body, first, undefined, "0", false);
  if (name === "repeat") {
    body.require(`${count} >= 0`, "PL_INDEX", call);
    return built(
      body,
      call,
      () => `pl_repeat(${text.code}, (int64_t)${count} * ${text.code}.length)`,
    );
  }
  const filler = second
    ? present(body, second, lowerExpression(body, second, false))
    : constantText(" ");
  const code = `pl_repeat(${filler.kind === "text" ? filler.code : constantText("").code}, (int64_t)${count} - ${text.code}.length)`;
  const padding: Text = {
    kind: "text",
    code: body.declare("pl_text", "padding", code),
    origins: [],
  };
  return joinPieces(body, call, name === "padStart" ? [padding, text] : [text, padding]);
}
