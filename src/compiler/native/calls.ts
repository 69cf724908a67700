// Calls: of native functions, of Math, and of the library functions that the compiler knows.

import ts from "typescript";
import { lowestBit } from "../../io/register.ts";
import type { ArgumentKind } from "../../formats/tokens/format.ts";
import type { MessageCall } from "../logging/message-calls.ts";
import { hasSideEffects } from "../rewrite/expressions.ts";
import { isNative } from "../rewrite/live-code.ts";
import { operatorOf, unwrap } from "../syntax.ts";
import { absolute, bitwise, constantBits, divide, extreme } from "./arithmetic.ts";
import type { Body } from "./body.ts";
import { bare } from "./c-text.ts";
import { refuse } from "./check.ts";
import { ownerOf } from "./classes.ts";
import { lowerBits, lowerEffects, lowerExpression, lowerInteger, toBits } from "./expressions.ts";
import { constantInteger, fromBits, integer, RANGES } from "./integers.ts";
import { Cell, type NativeFunction } from "./model.ts";
import { lowerCriticalSection } from "./statements.ts";
import { describeType } from "./types.ts";
import { cellType, VOID, type Value } from "./values.ts";

export function lowerCall(body: Body, call: ts.CallExpression, signMatters: boolean): Value {
  const { project, messages } = body.model;
  const spread = call.arguments.find(ts.isSpreadElement);
  if (spread) return lowerExpression(body, spread, false);

  const math = project.mathMember(call.expression);
  if (math !== undefined) return lowerMath(body, call, math, signMatters);
  const message = messages.of(call);
  if (message) return lowerMessage(body, call, message);
  const token = messages.stringToken(call);
  if (token !== undefined) return constantInteger(token);
  if (project.isCallOf(call, "core/comptime.ts", "staticAssert")) return VOID;
  if (project.isCallOf(call, "io/critical-section.ts", "criticalSection")) {
    return lowerCriticalSection(body, call, signMatters);
  }
  if (project.isCallOf(call, "io/register.ts", "getField")) return lowerField(body, call, "get");
  if (project.isCallOf(call, "io/register.ts", "toField")) return lowerField(body, call, "to");
  return lowerNativeCall(body, call, signMatters);
}

function isDivision(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && operatorOf(node) === "/";
}

function lowerMath(body: Body, call: ts.CallExpression, name: string, signMatters: boolean): Value {
  const [first, second] = call.arguments;
  const operation = body.operation(call, signMatters);
  switch (name) {
    case "imul": {
      const left = lowerBits(body, first);
      return fromBits(`(${left.bits} * ${lowerBits(body, second).bits})`, RANGES.int32);
    }
    case "clz32":
      return integer(`pl_clz32(${bare(lowerBits(body, first).bits)})`, { min: 0, max: 32 });
    case "abs":
      return absolute(lowerInteger(body, first, false));
    case "min":
    case "max":
      return call.arguments
        .map((each) => lowerInteger(body, each, signMatters))
        .reduce((a, b) => extreme(name, a, b, operation));
    case "sign": {
      const atMostOne = extreme(
        "min",
        lowerInteger(body, first, signMatters),
        constantInteger(1),
        operation,
      );
      return extreme("max", atMostOne, constantInteger(-1), operation);
    }
    case "floor":
    case "ceil":
    case "round":
    case "trunc": {
      const quotient = unwrap(first);
      if (!isDivision(quotient)) return lowerInteger(body, first, signMatters);
      const dividend = lowerInteger(body, quotient.left, signMatters);
      return divide(dividend, lowerInteger(body, quotient.right, signMatters), name, operation);
    }
    default:
      refuse(
        call,
        `call Math.${name}; it has imul, min, max, abs, sign, clz32, floor, ceil, round and trunc, ` +
          "and a comptime table can hold the rest",
      );
  }
}

function lowerField(body: Body, call: ts.CallExpression, direction: "get" | "to"): Value {
  const [value, field] = call.arguments;
  const mask = body.model.constants.of(field)?.value;
  if (typeof mask !== "number") {
    refuse(field, "choose a field at run time; name it directly, as in `CTRL.MODE`");
  }
  const apply = (operator: string, left: Value, right: number): Value =>
    bitwise(operator, toBits(call, left), constantBits(right));
  const word = lowerBits(body, value);
  const shift = constantBits(lowestBit(mask));
  const moved =
    direction === "get"
      ? apply("&", bitwise(">>>", word, shift), mask >>> lowestBit(mask))
      : apply("&", bitwise("<<", word, shift), mask);
  return apply(">>>", moved, 0);
}

/** A Float is never computed with, but it may be a quotient, as in `log.info("%f V", mv / 1000)`. */
function lowerFloat(body: Body, argument: ts.Expression, parameter: Cell): string {
  const node = unwrap(argument);
  if (isDivision(node)) {
    const [a, b] = [node.left, node.right].map((side) => lowerFloat(body, side, parameter));
    return `(${a} / ${b})`;
  }
  const value = lowerExpression(body, node, true);
  const code = `(double)(${body.convert(node, value, parameter)})`;
  const isMinus = value.kind === "integer" && value.negativeZero;
  return isMinus ? `(${isMinus} ? -0.0 : ${code})` : code;
}

function lowerArgument(body: Body, argument: ts.Expression, parameter: Cell): string {
  if (parameter.type.kind === "float") return bare(lowerFloat(body, argument, parameter));
  if (!parameter.isReadExactly) return bare(lowerBits(body, argument).bits);
  return body.convert(argument, lowerExpression(body, argument, parameter.signMatters), parameter);
}

/** The parameter of an encoder that takes a value of this kind. */
export function messageParameter(kind: ArgumentKind | "buffer"): Cell {
  const kinds = { int32: "integer", int64: "int64", float: "float", string: "text" } as const;
  const cell = new Cell(
    kind === "buffer" ? { kind: "array", class: "Uint8Array" } : { kind: kinds[kind] },
  );
  cell.isReadExactly = kind !== "int32";
  cell.isWrittenThrough = true;
  return cell;
}

function lowerMessage(body: Body, call: ts.CallExpression, message: MessageCall): Value {
  const { model } = body;
  if (message.isDropped) {
    for (const { expression } of message.args) {
      if (hasSideEffects(expression)) lowerEffects(body, expression);
    }
    return VOID;
  }
  for (const step of model.encoder(message.encoder)) body.fn.callees.add(step);
  const args = [
    ...(message.buffer ? [lowerArgument(body, message.buffer, messageParameter("buffer"))] : []),
    constantBits(model.messages.tokenOf(call, message)).bits,
    ...message.args.map(({ expression, kind }) =>
      lowerArgument(body, expression, messageParameter(kind)),
    ),
  ];
  const code = `pl_${message.encoder.name}(${args.join(", ")})`;
  if (message.buffer) return body.copy(integer(code, RANGES.small), "size");
  body.emit(`${code};`);
  return VOID;
}

function resolveCallee(
  body: Body,
  call: ts.CallExpression,
): { fn: NativeFunction; receiver?: string } {
  const { model } = body;
  const callee = unwrap(call.expression);
  const named = model.project.named(callee);
  const refuseInterpreted = (): never =>
    refuse(call, `call \`${callee.getText()}\`; mark it @native, or call it from interpreted code`);
  if (named || !ts.isPropertyAccessExpression(callee)) {
    return named && isNative(named) ? { fn: model.function(named) } : refuseInterpreted();
  }

  const receiver = lowerExpression(body, callee.expression, false);
  if (receiver.kind !== "object") {
    refuse(call, `call \`${callee.name.text}\` on a ${describeType(receiver)}; write a loop`);
  }
  const method = model.project.declarationOf(callee.name);
  const isOwn = method && ts.isMethodDeclaration(method) && ts.isClassDeclaration(method.parent);
  if (!isOwn || !isNative(method) || !model.classes.extends(receiver.class, ownerOf(method))) {
    return refuseInterpreted();
  }
  if (callee.expression.kind !== ts.SyntaxKind.SuperKeyword) {
    model.classes.refuseOverride(call, receiver.class, method);
  }
  return { fn: model.function(method), receiver: receiver.code };
}

function lowerNativeCall(body: Body, call: ts.CallExpression, signMatters: boolean): Value {
  const { fn, receiver } = resolveCallee(body, call);
  if (call.arguments.length !== fn.parameters.length) refuse(call, "leave out or add arguments");
  body.fn.callees.add(fn);
  const args = call.arguments.map((argument, i) => lowerArgument(body, argument, fn.parameters[i]));
  const code = `${fn.name}(${[...(receiver ? [receiver] : []), ...args].join(", ")})`;
  if (fn.result.type.kind === "void") {
    body.emit(`${code};`);
    return VOID;
  }
  const name = body.names.local(fn.name.replace(/^pl_|.*__/, ""));
  body.emit(`${cellType(body.model, fn.result)} const ${name} = ${code};`);
  return body.load(fn.result, name, signMatters);
}
