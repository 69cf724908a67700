// What native code can read and assign: variables, members and elements.

import ts from "typescript";
import { isMemberAccess, nameOf, topLevelStatement, unwrap } from "../../syntax.ts";
import { memberName } from "../c-types.ts";
import type { Cell } from "../cells.ts";
import { refuse, unsupported } from "../check.ts";
import { codeOf } from "../functions.ts";
import { constantInteger, integer } from "../integers.ts";
import { classify, describeType, ELEMENTS } from "../types.ts";
import type { Body, Local } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { record } from "./constants.ts";
import { elementPlace, lowerOwner, rowPlace } from "./elements.ts";
import { LENGTHS } from "./indexes.ts";
import { builtInMember, globalValue } from "./engine-calls.ts";
import { propertyPlace } from "./engine-values.ts";
import { functionValue } from "./inlining.ts";
import { instanceMember, staticMember, superMember } from "./members.ts";
import { lastingPart, variablePlace } from "./variables.ts";
import { convert, load, present } from "./storage.ts";
import { demand, makeReal } from "./demands.ts";
import { textLength } from "./text.ts";
import {
  absenceOf,
  assumePresent,
  constantText,
  NEVER,
  UNDEFINED,
  type RecordValue,
  type Value,
} from "./values.ts";

export interface Place {
  /** It keeps only the low bits of what it is given. */
  readonly takesBits?: boolean;
  readonly signMatters: boolean;
  read(signMatters: boolean): Value;
  write(node: ts.Node, value: Value): void;
}

export function readOnly(read: Place["read"], advice: string = "use a variable"): Place {
  return { signMatters: false, read, write: (node) => refuse(node, `assign to this; ${advice}`) };
}

/** For code that this pass cannot reach. */
export const NOWHERE: Place = { signMatters: false, read: () => NEVER, write: () => {} };

export function lowerPlace(body: Body, expression: ts.Expression): Place {
  const node = unwrap(expression);
  const declaration = body.model.project.named(node);
  if (declaration && body.locals.has(declaration)) return localPlace(body, declaration);
  if (declaration) return namedPlace(body, node, declaration);
  if (!isMemberAccess(node)) return unsupported(node);
  const special = ts.isElementAccessExpression(node)
    ? rowPlace(body, node)
    : (superMember(body, node) ?? staticMember(body, node) ?? lastingPart(body, node));
  if (special) return special;

  const key = ts.isPropertyAccessExpression(node)
    ? node.name.text
    : body.model.constants.of(node.argumentExpression)?.value;
  const of = (owner: Value): Place =>
    typeof key === "string" && !/^\d+$/.test(key)
      ? memberOf(body, node, owner, key)
      : elementPlace(body, node as ts.ElementAccessExpression, owner);
  const owner = lowerOwner(body, node);
  if (!ts.isOptionalChain(node) || !absenceOf(owner)) return of(owner);
  return readOnly((signMatters) =>
    chain(body, node, owner, (there) => of(there).read(signMatters)),
  );
}

/** A link of `a?.b.c`. */
export function chain(
  body: Body,
  node: ts.Node,
  given: Value,
  next: (owner: Value) => Value,
): Value {
  const owner = body.keep(given);
  return lowerChoice(
    body,
    node,
    absenceOf(owner) ?? "false",
    () => UNDEFINED,
    () => next(assumePresent(owner)),
    "chain",
  );
}

function cellPlace(
  body: Body,
  cell: Cell,
  target: string,
  read: (value: Value) => Value,
  range?: Cell["range"],
): Place {
  return {
    takesBits: !cell.use.isReadExactly,
    signMatters: cell.use.signMatters,
    read(signMatters) {
      body.model.update(cell.use, "isReadExactly", true);
      return read(load(body, cell, target, signMatters, range));
    },
    write(node, value) {
      body.model.include(cell.demands, "lasting");
      body.emit(`${target} = ${convert(body, node, value, cell)};`);
    },
  };
}

export function localPlace(body: Body, declaration: ts.Node): Place {
  const local = body.locals.get(declaration) as Local;
  if ("value" in local) return local.value === NEVER ? NOWHERE : readOnly(() => local.value);
  const read = (value: Value): Value =>
    local.ownsRecord ? body.copy(value) : body.readLocal(declaration, value);
  return cellPlace(body, local.cell, local.name, read, local.range);
}

/** For `Mode[mode]`. */
function enumNames(body: Body, node: ts.Node, declaration: ts.EnumDeclaration): Value {
  const { project } = body.model;
  const isIndexed =
    ts.isElementAccessExpression(node.parent) &&
    classify(body.model, body.model.typeAt(node.parent.argumentExpression)).kind === "integer";
  const values = declaration.members.map((member) => project.checker.getConstantValue(member));
  if (
    !isIndexed ||
    project.symbolOf(node)?.declarations?.length !== 1 ||
    !values.every((each) => Number.isInteger(each))
  ) {
    refuse(node, `use \`${node.getText()}\` as a value; name one of its members`);
  }
  return record(
    body.model,
    false,
    declaration.members.map((member, i) => [String(values[i]), constantText(nameOf(member))]),
    [],
  );
}

function namedPlace(body: Body, node: ts.Node, declaration: ts.Declaration): Place {
  const builtIn = body.model.project.builtInName(node as ts.Expression);
  if (builtIn) return readOnly(() => globalValue(body, node, builtIn));
  const statement = topLevelStatement(declaration);
  const code = codeOf(declaration);
  if (code?.body && statement) return readOnly(() => functionValue(body, code));
  if (ts.isEnumDeclaration(declaration)) return readOnly(() => enumNames(body, node, declaration));
  const isVariable = ts.isVariableDeclaration(declaration) || ts.isBindingElement(declaration);
  if (!isVariable || !statement || statement.getSourceFile().isDeclarationFile) {
    const advice =
      statement || !isVariable ? "use it in interpreted code" : "declare it before this";
    refuse(node, `use \`${node.getText()}\` as a value; ${advice}`);
  }
  return variablePlace(body, node, body.model.states.variable(node, declaration));
}

/** The member of a record in a variable that owns it, which can be assigned. */
export function ownedMember(body: Body, access: ts.Node, key: string): Place | undefined {
  const local =
    isMemberAccess(access) && body.locals.get(body.model.project.named(access.expression));
  const cell = local && "cell" in local && local.ownsRecord && local.cell.members.get(key);
  if (!cell) return undefined;
  return cellPlace(body, cell, `${local.name}.${memberName(local.cell, key)}`, (value) =>
    body.copy(value),
  );
}

/** A member of a record that other variables may hold too, and so has to be real to change. */
export function sharedMember(body: Body, owner: RecordValue, key: string): Place {
  return {
    signMatters: true,
    read: () => owner.members.get(key) ?? UNDEFINED,
    write: (node) => makeReal(body, node, owner),
  };
}

/** @param node has the member's type. */
export function memberOf(body: Body, node: ts.Node, given: Value, name: string): Place {
  const owner = present(body, node, given);
  const size = (code: string): Place => readOnly(() => integer(code, LENGTHS));
  if (owner.kind === "never") return NOWHERE;
  if (owner.kind === "object") return instanceMember(body, node, owner, name);
  const { project } = body.model;
  const isBuiltIn = isMemberAccess(node) && project.isBuiltIn(project.declarationOf(node));
  if (owner.kind === "plain")
    return (isBuiltIn ? builtInMember : propertyPlace)(body, node, owner, name);
  if (owner.kind === "any") return builtInMember(body, node, owner, name);
  if (owner.kind === "record" && !owner.isTuple) {
    if (name in Object.prototype) makeReal(body, node, owner);
    return ownedMember(body, node, name) ?? sharedMember(body, owner, name);
  }
  if (name === "length" && owner.kind === "record")
    return { ...sharedMember(body, owner, name), read: () => constantInteger(owner.members.size) };
  if (name === "length" && owner.kind === "text") return readOnly(() => textLength(owner));
  if (name === "length" && owner.kind === "list") {
    body.usesEngine(node, "read a plain array; use a typed array");
    return {
      ...builtInMember(body, node, owner, name),
      read: () => body.readElement(integer(`pl_list_length(${owner.code})`, LENGTHS)),
    };
  }
  if (name === "length" && owner.kind === "array") return size(`${owner.code}.length`);
  if (name === "BYTES_PER_ELEMENT" && owner.kind === "array") {
    return readOnly(() => constantInteger(ELEMENTS[owner.class].bytes));
  }
  if (name === "byteLength" && (owner.kind === "array" || owner.kind === "view")) {
    demand(body, node, owner, "sized");
    return size(`(${owner.code}.length * (int32_t)sizeof(*${owner.code}.data))`);
  }
  if (isBuiltIn && owner.kind !== "function") return builtInMember(body, node, owner, name);
  const what = owner.kind === "function" ? `\`${nameOf(owner.node)}\`` : describeType(owner);
  refuse(node, `use \`${name}\` of ${what}; pass it in from interpreted code`);
}
