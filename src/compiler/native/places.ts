// What native code can read and assign: variables, fields and array elements.

import ts from "typescript";
import { isTable } from "../constants/literal.ts";
import { nameOf, topLevelStatement, unwrap } from "../syntax.ts";
import { lowerAssignment } from "./assignments.ts";
import type { Body } from "./body.ts";
import { bare } from "./c-text.ts";
import { refuse, unsupported } from "./check.ts";
import { ownerOf } from "./classes.ts";
import { lowerExpression, lowerInteger } from "./expressions.ts";
import { fromWider, integer, narrow, RANGES, type Integer } from "./integers.ts";
import type { Cell, State } from "./model.ts";
import { describeType, ELEMENTS } from "./types.ts";
import {
  cellType,
  constantValue,
  expectInteger,
  markWritten,
  type Other,
  type Value,
} from "./values.ts";

/** The bridge refuses longer arrays. Sums of a few lengths then stay within an int32. */
const LENGTHS = { min: 0, max: 2 ** 28 };

export interface Place {
  /** Absent for an array element, which takes the low bits of any integer. */
  readonly cell?: Cell;
  read(signMatters: boolean): Value;
  /** @param code already converted for the cell. */
  write(code: string): void;
}

export function lowerPlace(body: Body, expression: ts.Expression): Place {
  const node = unwrap(expression);
  const declaration = body.model.project.named(node);
  if (declaration && body.locals.has(declaration)) return localPlace(body, declaration);
  if (declaration) return variablePlace(body, node, declaration);
  if (ts.isElementAccessExpression(node)) return rowPlace(body, node) ?? elementPlace(body, node);
  if (!ts.isPropertyAccessExpression(node)) return unsupported(node);
  const owner = lowerExpression(body, node.expression, false);
  return memberPlace(
    body,
    node,
    owner,
    node.name.text,
    body.model.project.declarationOf(node.name),
  );
}

function localPlace(body: Body, declaration: ts.Node): Place {
  const { name, cell, range } = body.locals.get(declaration) ?? unsupported(declaration);
  return {
    cell,
    read(signMatters) {
      body.model.raise(cell, "isReadExactly");
      return body.readLocal(declaration, body.load(cell, name, signMatters, range));
    },
    write: (code) => body.emit(`${name} = ${code};`),
  };
}

function variablePlace(body: Body, node: ts.Node, declaration: ts.Declaration): Place {
  if (ts.isClassDeclaration(declaration)) {
    refuse(node, "use a static field that could change; make it `readonly`, or a module variable");
  }
  if (!ts.isVariableDeclaration(declaration) || !topLevelStatement(declaration)) {
    refuse(
      node,
      `use \`${node.getText()}\` as a value; use a plain module-level \`const\` or \`let\``,
    );
  }
  const state = body.model.variable(node, declaration);
  return statePlace(body, node, state, state.name);
}

function statePlace(body: Body, node: ts.Node, state: State, target: string): Place {
  const { model } = body;
  const { cell } = state;
  const isReference = "class" in cell.type;
  // An interrupt must not see half of a 64-bit value.
  const isWide = cellType(model, cell) === "int64_t";
  return {
    cell,
    read(signMatters) {
      // An array that is not there yet is empty, but an object would be a null pointer.
      if (cell.type.kind === "object") {
        return body.load(cell, `PL_PRESENT(${target}, ${model.site(node)})`, false);
      }
      if (isReference || !state.isMutable) return body.load(cell, target, signMatters);
      const name = body.names.local(nameOf(state.declaration));
      const current = isWide ? `pl_load64(&${target})` : target;
      body.emit(`${cellType(model, cell)} const ${name} = ${current};`);
      return body.load(cell, name, signMatters);
    },
    write(code) {
      if (isReference) {
        refuse(node, "store an array or an object in state; assign it in interpreted code");
      }
      body.emit(isWide ? `pl_store64(&${target}, ${code});` : `PL_PUBLISH(${target}, ${code});`);
    },
  };
}

export function memberPlace(
  body: Body,
  node: ts.Node,
  owner: Value,
  name: string,
  declaration: ts.Declaration | undefined,
): Place {
  const { model } = body;
  if (owner.kind === "array" && name === "length") {
    return { read: () => integer(`${owner.code}.length`, LENGTHS), write: () => unsupported(node) };
  }
  if (owner.kind !== "object") {
    const advice = owner.kind === "array" ? "use `length` and an index" : "pass it in as a number";
    refuse(node, `use \`${name}\` of a ${describeType(owner)}; ${advice}`);
  }
  const isField =
    declaration && (ts.isPropertyDeclaration(declaration) || ts.isParameter(declaration));
  if (!isField || !model.classes.extends(owner.class, ownerOf(declaration))) {
    refuse(node, `use \`${name}\`, which is not a field; use a field, or call a @native method`);
  }
  model.classes.refuseOverride(node, owner.class, declaration);
  const state = model.field(node, declaration);
  return statePlace(body, node, state, `${owner.code}->${state.name}`);
}

export function expectArray(node: ts.Node, value: Value): Other & { kind: "array" } {
  if (value.kind === "array") return value;
  refuse(node, `index a ${describeType(value)}; use a typed array such as Uint8Array`);
}

export function elementValue(array: Other & { kind: "array" }, code: string): Value {
  const element = ELEMENTS[array.class];
  // C promotes the narrow types to int.
  return fromWider(code, element.c === "uint32_t" ? RANGES.uint32 : RANGES.int32, element);
}

function lowerIndex(body: Body, node: ts.ElementAccessExpression, length: string): string {
  const site = body.model.site(node);
  const checked = (index: Integer): Integer => {
    const position = bare(narrow(index, index.min < 0 ? RANGES.int32 : RANGES.uint32, site));
    return integer(`pl_index(${position}, ${length}, ${site})`, LENGTHS, {
      width: index.width,
    });
  };
  const argument = unwrap(node.argumentExpression);
  const index = ts.isPostfixUnaryExpression(argument)
    ? lowerAssignment(body, argument, { signMatters: false, checkOld: checked })
    : checked(lowerInteger(body, argument, false));
  return index.code;
}

/** A row of a constant table of two dimensions, which lies in flash row after row. */
function rowPlace(body: Body, node: ts.ElementAccessExpression): Place | undefined {
  const rows = body.model.constants.of(node.expression)?.value;
  if (!Array.isArray(rows) || !(Array.isArray(rows[0]) || isTable(rows[0]))) return undefined;
  const width = rows[0].length;
  if (rows.some((row) => row?.length !== width)) {
    refuse(node, "index rows of different lengths; pad them to one");
  }
  const items = rows.flatMap((row) => Array.from(row));
  const table = expectArray(node, constantValue(body.model, node.expression, items, rows));
  const start = `${table.code}.data + ${lowerIndex(body, node, String(rows.length))} * ${width}`;
  return {
    read: () => body.copy({ ...table, code: `((pl_${table.class}){${start}, ${width}})` }, "row"),
    write: () => unsupported(node),
  };
}

function elementPlace(body: Body, node: ts.ElementAccessExpression): Place {
  const array = expectArray(node, lowerExpression(body, node.expression, false));
  const element = `${array.code}.data[${lowerIndex(body, node, `${array.code}.length`)}]`;
  return {
    read: () => body.readElement(expectInteger(node, elementValue(array, element))),
    write(code) {
      markWritten(body.model, node, array);
      body.emit(`${element} = ${code};`);
    },
  };
}
