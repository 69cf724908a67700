// Functions as values. Each is known at build time, and its body takes the place of each call.

import ts from "typescript";
import { topLevelStatement } from "../../syntax.ts";
import { Cell } from "../cells.ts";
import { baseOf } from "../classes.ts";
import { checkSignature, refuse } from "../check.ts";
import type { Code } from "../functions.ts";
import { describeType, markerOf } from "../types.ts";
import type { Body } from "./body.ts";
import { byParameter, callDeclaration } from "./calls.ts";
import { initialiseFields } from "./construction.ts";
import { callBack } from "./engine-calls.ts";
import { lowerExpression } from "./expressions.ts";
import { bindPattern, withDefault } from "./patterns.ts";
import { lowerFunctionBody } from "./statements.ts";
import { load, present } from "./storage.ts";
import { NEVER, type FunctionValue, type Plain, type Value } from "./values.ts";

export function functionValue(body: Body, node: Code): Value {
  body.noteClosure();
  return {
    kind: "function",
    code: "0",
    node,
    self: ts.isArrowFunction(node) ? body.self : undefined,
  };
}

/** A callback whose results become the elements of an array. */
export function fillingArray(callback: Value): Value {
  return callback.kind === "function" ? { ...callback, fillsArray: true } : callback;
}

export function callValue(body: Body, node: ts.Node, callee: Value, args: readonly Value[]): Value {
  if (callee.kind === "never") return NEVER;
  if (callee.kind === "plain")
    return callBack(body, node, present(body, node, callee) as Plain, args);
  if (callee.kind !== "function") {
    refuse(node, `call ${describeType(callee)}; call a function by its name`);
  }
  const declaration = ts.isFunctionDeclaration(callee.node) ? callee.node : callee.node.parent;
  const isOfModule =
    (ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration)) &&
    topLevelStatement(declaration);
  return isOfModule
    ? callDeclaration(body, node, declaration, undefined, args, true)
    : inline(body, node, callee, args);
}

export function inline(
  body: Body,
  site: ts.Node,
  callee: FunctionValue,
  args: readonly Value[],
): Value {
  const { node } = callee;
  const { cTypes, project } = body.model;
  checkSignature(node);
  if (body.inlined.includes(node)) {
    refuse(
      site,
      "call this while it is running, as it is inlined; write a loop, or a top-level function that takes no callback",
    );
  }
  return body.inCopy(`${site.pos}:${site.end}`, () => {
    const result = body.cell(node, "result", () =>
      // Whoever uses the result checks it, as `filter` need not.
      new Cell().mark(markerOf(project, node.type)),
    );
    const [name, end] = ["result", "end"].map((each) => body.names.local(each));
    const leave = (value: string | undefined): void =>
      body.emit(...(value === undefined ? [] : [`${name} = ${value};`]), `goto ${end};`);
    const values = byParameter(body, site, node, args).map((each) => body.copy(each));
    body.self = callee.self;
    body.inlined.push(node);
    try {
      const { lines } = body.capture(() => {
        node.parameters.forEach((parameter, i) =>
          bindPattern(body, parameter, () => withDefault(body, parameter, values[i])),
        );
        if (ts.isConstructorDeclaration(node) && !baseOf(node.parent))
          initialiseFields(body, node.parent);
        lowerFunctionBody(body, node.body as ts.ConciseBody, {
          result,
          fillsArray: callee.fillsArray,
          leave,
          targets: [],
        });
      });
      if (result.type.kind !== "void") body.emit(`${cTypes.of(result)} ${name};`);
      body.emitBlock("", lines);
      body.emit(`${end}:;`);
      body.markPlace(site);
    } finally {
      body.inlined.pop();
    }
    return load(body, result, name, true);
  });
}

export function lowerCriticalSection(body: Body, call: ts.CallExpression): Value {
  const callback = lowerExpression(body, call.arguments[0], false);
  const mask = body.declare("uint32_t", "interrupts", "pl_mask_interrupts()");
  const result = callValue(body, call, callback, []);
  body.emit(`pl_restore_interrupts(${mask});`);
  return result;
}
