// Text that leaves native code: logs, tokenized messages and thrown errors.

import ts from "typescript";
import type { ArgumentKind } from "../../../formats/tokens/format.ts";
import { encoderFor, type Encoder } from "../../logging/encoders.ts";
import type { MessageCall } from "../../logging/message-calls.ts";
import { hasSideEffects } from "../../rewrite/expressions.ts";
import { unwrap } from "../../syntax.ts";
import { Cell } from "../cells.ts";
import { encoderSteps } from "../entries.ts";
import { integer, RANGES } from "../integers.ts";
import { constantBits } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { boxed } from "./engine-writes.ts";
import { piecesOf } from "./text-building.ts";
import { lowerBits, lowerEffects, lowerExpression } from "./expressions.ts";
import { bitsAsInteger } from "./numbers.ts";
import { convert } from "./storage.ts";
import { toPrintable } from "./text.ts";
import { UNDEFINED, type Value } from "./values.ts";

/** The parameter of an encoder that takes a value of this kind. */
function messageParameter(kind: ArgumentKind | "buffer"): Cell {
  const kinds = { int32: "integer", int64: "int64", float: "float", string: "printable" } as const;
  const cell = new Cell(
    kind === "buffer" ? { kind: "array", class: "Uint8Array" } : { kind: kinds[kind] },
  );
  cell.use.isReadExactly = kind !== "int32";
  cell.needsDouble = true;
  cell.admits = undefined;
  if (kind === "buffer") cell.demands.add("written");
  return cell;
}

export function encoderParameters({ target, kinds }: Encoder): Cell[] {
  const buffer = target === "buffer" ? (["buffer"] as const) : [];
  return [...buffer, "int32" as const, ...kinds].map(messageParameter);
}

/** A template's number goes as text unless it is known to be an integer, as here it may be. */
function withIntegers(message: MessageCall, values: readonly Value[]): MessageCall {
  const isInteger = (value: Value): boolean =>
    value.kind === "integer" && !value.absent && !value.asDouble;
  const texts = message.args.flatMap(({ kind }, i) =>
    kind === "string" ? [isInteger(values[i])] : [],
  );
  if (!texts.includes(true)) return message;
  const args = message.args.map((each, i) =>
    each.kind === "string" && isInteger(values[i]) ? { ...each, kind: "int64" as const } : each,
  );
  const text = message.text.replace(/%[%s]/g, (found) =>
    found === "%s" && texts.shift() ? "%lld" : found,
  );
  return { ...message, text, args, encoder: encoderFor(args, message.encoder.level) };
}

export function lowerMessage(body: Body, call: ts.CallExpression, given: MessageCall): Value {
  const { model } = body;
  if (given.isDropped) {
    for (const { expression } of given.args) {
      if (hasSideEffects(expression)) lowerEffects(body, expression);
    }
    return UNDEFINED;
  }
  const buffer =
    given.buffer &&
    convert(
      body,
      given.buffer,
      lowerExpression(body, given.buffer, false),
      messageParameter("buffer"),
    );
  const values = given.args.map(({ expression, kind }) =>
    kind === "int32"
      ? bitsAsInteger(lowerBits(body, expression))
      : lowerExpression(body, expression, kind === "float"),
  );
  const isTemplate = call.arguments.some((each) => ts.isTemplateExpression(unwrap(each)));
  const message = isTemplate ? withIntegers(given, values) : given;
  const args = message.args.map(({ expression, kind }, i) =>
    kind === "string"
      ? toPrintable(body, expression, values[i])
      : convert(body, expression, values[i], messageParameter(kind)),
  );
  for (const step of encoderSteps(model, message.encoder)) body.found.callees.set(step, call);
  body.found.hasEffects = true;
  const token = constantBits(model.messages.tokenOf(call, message)).bits;
  const code = `pl_${message.encoder.name}(${[...(buffer ? [buffer] : []), token, ...args].join(", ")})`;
  if (buffer) return body.copy(integer(code, RANGES.small), "size");
  body.emit(`${code};`);
  return UNDEFINED;
}

const ERRORS: Readonly<Record<string, string | undefined>> = {
  Error: "PL_ERROR",
  RangeError: "PL_RANGE_ERROR",
  TypeError: "PL_TYPE_ERROR",
  SyntaxError: "PL_SYNTAX_ERROR",
};

export function lowerThrow(body: Body, node: ts.ThrowStatement): void {
  const error = unwrap(node.expression);
  const isMade = ts.isNewExpression(error) || ts.isCallExpression(error);
  const kind = isMade && ERRORS[body.model.project.builtInName(error.expression) ?? ""];
  if (!kind || (error.arguments?.length ?? 0) > 1) {
    body.allocates(node, 'throw this; write `throw new Error("…")`');
    const value = body.whole(error, () => lowerExpression(body, error, true));
    return body.emit(`pl_throw_value(${boxed(body, node, value)});`);
  }
  const message = error.arguments?.[0];
  const pieces = message ? body.whole(message, () => piecesOf(body, message)) : [];
  const texts = pieces.map((each) => toPrintable(body, node, each));
  if (texts.length <= 1) return body.emit(`pl_throw(${kind}, ${texts[0] ?? '""'});`);
  body.emit(
    `pl_throw_joined(${kind}, ${texts.length}, (const char* const[]){${texts.join(", ")}});`,
  );
}
