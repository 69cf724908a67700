// What native code can make without the engine: records, tuples, and typed arrays for its own use.

import ts from "typescript";
import { unwrap, withWrappers } from "../../syntax.ts";
import { bare } from "../c-text.ts";
import { NO_ALLOCATION, refuse, unsupported } from "../check.ts";
import { constantInteger, literalValue, narrow, RANGES, type Integer } from "../integers.ts";
import { ELEMENTS, isArrayClass, isNumber, type ArrayClass } from "../types.ts";
import { copyItems } from "./array-methods.ts";
import type { Body } from "./body.ts";
import { lowerListFactory, lowerListLiteral, needsList } from "./lists.ts";
import { usesOf } from "./patterns.ts";
import { constantTable, record } from "./constants.ts";
import { lowerPosition } from "./indexes.ts";
import { lowerExpression } from "./expressions.ts";
import { expectNumber, toInteger } from "./numbers.ts";
import { indexValue, sequenceOf } from "./sequences.ts";
import { demand, present } from "./storage.ts";
import { NEVER, type TypedArray, type Value } from "./values.ts";

/** A larger array is taken from the heap, for the length of the call. */
const MAX_STACK_BYTES = 256;

function spread(body: Body, node: ts.SpreadElement | ts.SpreadAssignment): [string, Value][] {
  const value = present(body, node, lowerExpression(body, node.expression, true));
  if (value.kind === "never") return [];
  const isKnown =
    value.kind === "record" &&
    value.shapes.length === 1 &&
    value.isTuple === ts.isSpreadElement(node);
  return isKnown
    ? [...value.members]
    : refuse(node, "spread this; name each member, or `slice` a typed array");
}

function tuple(body: Body, node: ts.Node, elements: readonly ts.Expression[]): Value {
  const items = elements.flatMap((each) =>
    ts.isSpreadElement(each)
      ? spread(body, each).map(([, item]) => item)
      : [lowerExpression(body, each, true)],
  );
  const constants = elements.map((each) => body.model.constants.of(each)?.value);
  const asTable = (): TypedArray | undefined => constantTable(body.model, node, constants, node);
  return {
    ...record(
      body.model,
      true,
      items.map((item, i) => [String(i), item]),
    ),
    asTable,
    isFresh: true,
  };
}

export function lowerLiteral(
  body: Body,
  node: ts.ArrayLiteralExpression | ts.ObjectLiteralExpression,
): Value {
  if (ts.isArrayLiteralExpression(node)) {
    const { parent } = withWrappers(node);
    const isVariable = ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name);
    const uses = isVariable ? usesOf(body, parent) : [];
    const spreadsArray = (each: ts.Node): boolean =>
      ts.isSpreadElement(each) &&
      !body.model.project.checker.isTupleType(body.model.typeAt(each.expression));
    const isList = node.elements.some(spreadsArray) || uses.some((use) => needsList(use, node));
    return isList ? lowerListLiteral(body, node) : tuple(body, node, node.elements);
  }
  const entries = node.properties.flatMap((property): [string, Value][] => {
    if (ts.isSpreadAssignment(property)) return spread(body, property);
    const isShorthand = ts.isShorthandPropertyAssignment(property);
    const { name } = property;
    if (
      (!isShorthand && !ts.isPropertyAssignment(property)) ||
      !("text" in name) ||
      /^(\d|__proto__$)/.test(name.text)
    ) {
      refuse(property, `make an object with this member; ${NO_ALLOCATION}`);
    }
    return [
      [name.text, lowerExpression(body, isShorthand ? property.name : property.initializer, true)],
    ];
  });
  return record(body.model, false, entries);
}

/** A new array of zeros. */
export function allocate(
  body: Body,
  node: ts.Node,
  arrayClass: ArrayClass,
  length: Integer,
): TypedArray {
  const { c, bytes } = ELEMENTS[arrayClass];
  const origin = body.cell(node, "new");
  const count = literalValue(length);
  const type = `pl_${arrayClass}`;
  let code: string;
  if (
    count !== undefined &&
    count >= 0 &&
    count * bytes <= MAX_STACK_BYTES &&
    !origin.demands.has("lasting")
  ) {
    const storage = body.names.local("storage");
    body.prologue.push(`${c} ${storage}[${Math.max(1, count)}] PL_ALIGNED;`);
    body.emit(`__builtin_memset(${storage}, 0, sizeof(${storage}));`);
    code = `(${type}){${storage}, ${count}}`;
  } else {
    body.usesEngine(
      node,
      `make an array that is large, of varying size or passed back; ${NO_ALLOCATION}`,
    );
    body.found.allocates = true;
    const site = body.model.site(node);
    code = `PL_NEW_ARRAY(${arrayClass}, ${bare(narrow(length, RANGES.int32, site))}, ${site})`;
  }
  const name = body.declare(type, "array", code);
  return {
    kind: "array",
    class: arrayClass,
    code: name,
    origins: [origin],
    expectedLength: count,
    isLocal: true,
  };
}

function filledFrom(
  body: Body,
  node: ts.Node,
  arrayClass: ArrayClass,
  source: ts.Node,
  value: Value,
): Value {
  const items = sequenceOf(body, source, value);
  const length =
    value.kind === "record" ? constantInteger(value.members.size) : indexValue(items.length);
  const array = allocate(body, node, arrayClass, length);
  copyItems(body, node, array, "0", items);
  return array;
}

/** `Uint8Array.of(…)` and `Uint8Array.from(…)`; undefined for any other call. */
export function lowerArrayFactory(body: Body, call: ts.CallExpression): Value | undefined {
  const callee = unwrap(call.expression);
  if (!ts.isPropertyAccessExpression(callee)) return undefined;
  const arrayClass = body.model.project.builtInName(callee.expression);
  const [first, second] = call.arguments;
  if (!isArrayClass(arrayClass)) return undefined;
  if (callee.name.text === "of")
    return filledFrom(body, call, arrayClass, call, tuple(body, call, call.arguments));
  if (second) refuse(second, "map while it copies; write a loop");
  return filledFrom(body, call, arrayClass, first, lowerExpression(body, first, true));
}

/** `new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)`, or its shorter forms. */
function lowerNewView(body: Body, node: ts.NewExpression): Value {
  const [buffer, offset, length] = (node.arguments ?? []).map(unwrap);
  if (!ts.isPropertyAccessExpression(buffer) || buffer.name.text !== "buffer") {
    refuse(
      node,
      "use an ArrayBuffer; write `new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength)`",
    );
  }
  const array = body.keep(present(body, buffer, lowerExpression(body, buffer.expression, false)));
  if (array.kind === "never") return NEVER;
  if (array.kind !== "array" && array.kind !== "view") return unsupported(node);
  const isStart = (each: ts.Node): boolean =>
    each.getText() === `${buffer.expression.getText()}.byteOffset`;
  const isSum =
    offset &&
    ts.isBinaryExpression(offset) &&
    offset.operatorToken.kind === ts.SyntaxKind.PlusToken &&
    isStart(offset.left);
  const isRelative = isSum || (offset && isStart(offset));
  if (!isRelative) demand(body, node, array, "whole");
  const size = `${array.code}.length * (int32_t)sizeof(*${array.code}.data)`;
  const start = lowerPosition(
    body,
    isSum ? offset.right : isRelative ? undefined : offset,
    undefined,
    "0",
    false,
  );
  const count = lowerPosition(body, length, undefined, `${size} - ${start}`, false);
  const code = body.declare(
    "pl_DataView",
    "view",
    `pl_new_view(${array.code}.data, ${size}, ${start}, ${count}, ${body.model.site(node)})`,
  );
  const isOpenEnded = isRelative && !length;
  return {
    kind: "view",
    code,
    origins: [...array.origins, ...(isOpenEnded ? (["openEnded"] as const) : [])],
  };
}

/** `new Uint8Array(words.buffer, words.byteOffset, size)`: the bytes of another array, in place. */
function lowerNewBytes(body: Body, node: ts.NewExpression): Value {
  const view = lowerNewView(body, node);
  if (view.kind !== "view") return view;
  const bytes = `(pl_Uint8Array){${view.code}.data, ${view.code}.length}`;
  const code = body.declare("pl_Uint8Array", "bytes", bytes);
  return { kind: "array", class: "Uint8Array", code, origins: view.origins };
}

export function lowerNew(body: Body, node: ts.NewExpression): Value {
  const name = body.model.project.builtInName(node.expression);
  const [first, second] = node.arguments ?? [];
  if (name === "DataView" && first) return lowerNewView(body, node);
  if (name === "Uint8Array" && node.arguments?.length === 3) return lowerNewBytes(body, node);
  if (!isArrayClass(name) || second) return lowerListFactory(body, node) ?? unsupported(node);
  const value = first ? lowerExpression(body, first, false) : constantInteger(0);
  if (!isNumber(value)) return filledFrom(body, node, name, first, value);
  return allocate(body, node, name, toInteger(body, node, expectNumber(body, node, value), false));
}
