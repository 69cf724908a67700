// Typed arrays are plain tables at run time, so their element types are applied here.

import ts from "typescript";
import type lua from "typescript-to-lua";
import { unwrap } from "../syntax.ts";
import { callHelper, refuse, type Context } from "./lua-tree.ts";

export interface ElementType {
  readonly width: number;
  readonly isSigned: boolean;
}

const METHODS_AND_FIELDS = ["length", "subarray"];

export function elementTypeOf(context: Context, array: ts.Expression): ElementType | undefined {
  const type = context.checker.getNonNullableType(context.checker.getTypeAtLocation(array));
  const name = /^(Int|Uint)(8|16|32)Array$/.exec(type.getSymbol()?.name ?? "");
  return name ? { width: Number(name[2]), isSigned: name[1] === "Int" } : undefined;
}

/** The type to which a store into `target` wraps, if that is an element of a typed array. */
export function storedTypeOf(context: Context, target: ts.Expression): ElementType | undefined {
  const node = unwrap(target);
  return ts.isElementAccessExpression(node) ? elementTypeOf(context, node.expression) : undefined;
}

export function transformNew(context: Context, node: ts.NewExpression): lua.Expression {
  if (!elementTypeOf(context, node)) return context.superTransformExpression(node);
  const [length] = node.arguments ?? [];
  if (length && context.checker.getTypeAtLocation(length).flags & ts.TypeFlags.NumberLike) {
    return callHelper(context, "newTypedArray", context.transformExpression(length));
  }
  refuse(context, node, "in Lua, a typed array can only be made from a length");
  return context.superTransformExpression(node);
}

export function checkMember(context: Context, node: ts.PropertyAccessExpression): void {
  if (!elementTypeOf(context, node.expression)) return;
  if (METHODS_AND_FIELDS.includes(node.name.text)) return;
  refuse(context, node.name, `in Lua, typed arrays have only ${METHODS_AND_FIELDS.join(" and ")}`);
}

export function checkIterated(context: Context, iterated: ts.Expression): void {
  if (!elementTypeOf(context, iterated)) return;
  refuse(context, iterated, "in Lua, iterating a typed array would skip element 0; use an index");
}
