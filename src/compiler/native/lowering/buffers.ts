// New typed arrays and DataViews. One lies on the stack or in scratch memory, unless it must be real.

import ts from "typescript";
import { unwrap } from "../../syntax.ts";
import { bare } from "../c-text.ts";
import type { Demand } from "../cells.ts";
import { constantInteger, literalValue, narrow, RANGES, type Integer } from "../integers.ts";
import type { Model } from "../model.ts";
import {
  bufferClass,
  ELEMENTS,
  isArrayClass,
  isNumber,
  type ArrayClass,
  type NativeType,
} from "../types.ts";
import { copyItems } from "./typed-methods.ts";
import type { Body } from "./body.ts";
import { lowerPosition } from "./indexes.ts";
import { evaluate, take } from "./formulas.ts";
import { lowerExpression } from "./expressions.ts";
import { insertAll, mapperOf, newList, sourceItems } from "./lists.ts";
import { lowerElements } from "./literals.ts";
import { expectNumber, toInteger } from "./numbers.ts";
import { indexValue, sequenceOf, type Sequence } from "./sequences.ts";
import { present } from "./storage.ts";
import { demand } from "./demands.ts";
import { NEVER, UNDEFINED, type TypedArray, type Value, type View } from "./values.ts";

/** A larger array is taken from the heap, for the length of the call. */
const MAX_STACK_BYTES = 256;

/** The flags with which the bridge checks an array against what is demanded of it. */
export function arrayNeeds(demands: ReadonlySet<Demand>): string {
  const needs = (["written", "whole"] as const).filter((each) => demands.has(each));
  return needs.map((each) => `PL_${each.toUpperCase()}`).join(" | ") || "0";
}

/** C that gives the engine's object for an array of which that was demanded. */
export function arrayObject(
  model: Model,
  type: Extract<NativeType, { kind: "array" | "view" }>,
  code: string,
): string {
  model.spelled.add(bufferClass(type));
  return `PL_ARRAY_OBJECT(${bufferClass(type)}, ${code})`;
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
    !origin.demands.has("lasting") &&
    !origin.demands.has("real")
  ) {
    const storage = body.names.local("storage");
    body.prologue.push(`${c} ${storage}[${Math.max(1, count)}] PL_ALIGNED;`);
    body.emit(`__builtin_memset(${storage}, 0, sizeof(${storage}));`);
    code = `(${type}){${storage}, ${count}}`;
  } else {
    body.allocates(
      node,
      "make an array that is large, of varying size or passed back; keep one in a field",
    );
    const site = body.model.site(node);
    const size = bare(narrow(length, RANGES.int32, site));
    if (origin.demands.has("real")) body.model.spelled.add(arrayClass);
    code = origin.demands.has("real")
      ? `PL_AS_ARRAY(${arrayClass}, pl_new_array(PL_TYPE_${arrayClass}, ${size}, ${site}))`
      : `PL_NEW_ARRAY(${arrayClass}, ${size}, ${site})`;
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

function filledFrom(body: Body, node: ts.Node, arrayClass: ArrayClass, items: Sequence): Value {
  const isFixed = /^\d+$/.test(items.length);
  const length = isFixed ? constantInteger(Number(items.length)) : indexValue(items.length);
  const array = allocate(body, node, arrayClass, length);
  copyItems(body, node, array, "0", items);
  return array;
}

/** `Uint8Array.of(…)` and `Uint8Array.from(…)`; undefined for any other call. */
export function lowerArrayFactory(body: Body, call: ts.CallExpression): Value | undefined {
  const callee = unwrap(call.expression);
  if (!ts.isPropertyAccessExpression(callee)) return undefined;
  const arrayClass = body.model.project.builtInName(callee.expression);
  if (!isArrayClass(arrayClass)) return undefined;
  if (callee.name.text === "of")
    return filledFrom(
      body,
      call,
      arrayClass,
      sequenceOf(body, call, lowerElements(body, call, call.arguments)),
    );
  const [first, second, third] = call.arguments;
  if (third) return undefined;
  const given = body.copy(lowerExpression(body, first, true));
  const map = mapperOf(body, call, second);
  // It copies its source before the callback can change that.
  const isShared = second && (given.kind === "list" || given.kind === "array");
  const items = sourceItems(body, first, isShared ? copyOf(body, first, given) : given);
  const at: Sequence["at"] = (node, index) => map(items.at(node, index), index);
  return filledFrom(
    body,
    call,
    arrayClass,
    second ? { value: UNDEFINED, length: items.length, at } : items,
  );
}

function copyOf(body: Body, node: ts.Node, source: Value): Value {
  return body.inCopy("copy", () => {
    const items = sequenceOf(body, node, source);
    return source.kind === "array"
      ? filledFrom(body, node, source.class, items)
      : insertAll(body, node, newList(body, node), items);
  });
}

function isBuffer({ model }: Body, node: ts.Expression): boolean {
  const { checker } = model.project;
  const type = checker.getApparentType(model.typeAt(node));
  return !!type.getProperty("byteLength") && !type.getProperty("buffer");
}

/** The bytes that `new X(buffer, offset, length)` is to show, of which an element has `elementBytes`. */
function lowerWindow(body: Body, node: ts.NewExpression, elementBytes: number): Value {
  const [buffer, offset, length] = (node.arguments ?? []).map(unwrap);
  const isOfArray =
    ts.isPropertyAccessExpression(buffer) &&
    buffer.name.text === "buffer" &&
    !!body.model.project.isBuiltIn(body.model.project.declarationOf(buffer));
  const source = isOfArray ? buffer.expression : buffer;
  const given = body.keep(present(body, source, lowerExpression(body, source, false)));
  if (given.kind === "never") return NEVER;
  const array =
    given.kind === "array" || given.kind === "view" ? given : bytesOf(body, node, given);
  const isStart = (each: ts.Node): boolean =>
    isOfArray && each.getText() === `${source.getText()}.byteOffset`;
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
  const rest = `${size} - ${start}`;
  const count = length
    ? `pl_saturate((int64_t)${lowerPosition(body, length, undefined, `(${rest}) / ${elementBytes}`, false)} * ${elementBytes})`
    : rest;
  const code = body.declare(
    "pl_DataView",
    "view",
    `pl_new_view(${array.code}.data, ${size}, ${start}, ${count}, ${body.model.site(node)})`,
  );
  const origins = [
    ...array.origins,
    ...(isRelative && !length ? (["openEnded"] as const) : []),
    ...(offset ? (["part"] as const) : []),
  ];
  return { kind: "view", code, origins };
}

/** All of an ArrayBuffer of the engine's. */
function bytesOf(body: Body, node: ts.Node, buffer: Value): View {
  const view = evaluate(body, node, "new DataView($0)", [buffer]);
  return take(body, node, view, { kind: "view" }) as View;
}

/** `new DataView(…)` and `new Uint8Array(…)`; undefined for any other class. */
export function lowerNewBuffer(body: Body, node: ts.NewExpression): Value | undefined {
  const name = body.model.project.builtInName(node.expression);
  const [first] = node.arguments ?? [];
  if (name === "DataView" && first) return lowerWindow(body, node, 1);
  if (!isArrayClass(name)) return undefined;
  if (first && isBuffer(body, first)) {
    const view = lowerWindow(body, node, ELEMENTS[name].bytes);
    if (view.kind !== "view") return view;
    const elements = `PL_RETYPE(${name}, ${view.code}, ${body.model.site(node)})`;
    const code = body.declare(`pl_${name}`, "elements", elements);
    return { kind: "array", class: name, code, origins: view.origins };
  }
  const value = first ? lowerExpression(body, first, false) : constantInteger(0);
  if (!isNumber(value)) return filledFrom(body, node, name, sequenceOf(body, first, value));
  return allocate(body, node, name, toInteger(body, node, expectNumber(body, node, value), false));
}
