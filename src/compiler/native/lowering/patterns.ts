// Declares variables and parameters, with their destructuring and their defaults.

import ts from "typescript";
import {
  isConst,
  isMemberAccess,
  isWritten,
  operatorOf,
  unwrap,
  walk,
  withWrappers,
} from "../../syntax.ts";
import { Cell } from "../cells.ts";
import { refuse } from "../check.ts";
import { clamp } from "../integers.ts";
import { classify, isNumber, markerOf, nothingIn } from "../types.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { itemPlace } from "./engine-values.ts";
import { lowerExpression } from "./expressions.ts";
import { insertAll, newList } from "./lists.ts";
import { memberOf } from "./places.ts";
import { sequenceOf } from "./sequences.ts";
import { convert, present } from "./storage.ts";
import { tellApart } from "./demands.ts";
import { assumePresent, NEVER, UNDEFINED, type Value } from "./values.ts";

export type Binding = ts.VariableDeclaration | ts.BindingElement | ts.ParameterDeclaration;

/** `value`, or the binding's default if that is undefined. */
export function withDefault(
  body: Body,
  binding: ts.BindingElement | ts.ParameterDeclaration,
  value: Value,
): Value {
  const { initializer } = binding;
  const absent = value.kind === "any" ? `pl_is_undefined(PL_SLOT(${value.code}))` : value.absent;
  if (!initializer || !absent || value.nothing === "null") return value;
  if (value.nothing === "either") tellApart(body, binding, value);
  const fallback = (): Value =>
    body.whole(initializer, () => lowerExpression(body, initializer, true));
  return lowerChoice(body, binding, absent, fallback, () => assumePresent(value), "default");
}

/** As in `item === undefined`, `item ?? 0`, `item?.size` or `if (!item)`. */
export function asksIfThere(use: ts.Identifier): boolean {
  const { parent } = use;
  if (ts.isBinaryExpression(parent))
    return (
      /^(\?\?|&&|\|\|)$/.test(operatorOf(parent)) ||
      /^(undefined|null)$/.test(parent.right.getText())
    );
  if (ts.isPrefixUnaryExpression(parent)) return operatorOf(parent) === "!";
  return (
    ts.isOptionalChain(parent) ||
    ts.isIfStatement(parent) ||
    (ts.isConditionalExpression(parent) && parent.condition === use)
  );
}

/** What `const [a, b] = source` gives at one position. */
export function itemOf(
  body: Body,
  node: ts.Node,
  given: Value,
  index: number,
  type?: ts.Type,
): Value {
  const source = present(body, node, given);
  if (source.kind === "record" && source.isTuple)
    return source.members.get(String(index)) ?? UNDEFINED;
  const items = sequenceOf(body, node, source);
  const item = (): Value =>
    items.value.kind === "list"
      ? itemPlace(body, node, items.value, String(index), type).read(true)
      : items.at(node, String(index));
  const isThere = `(${index} < ${items.length})`;
  if (ts.isBindingElement(node) && (node.initializer ?? usesOf(body, node).some(asksIfThere)))
    return lowerChoice(body, node, isThere, item, () => UNDEFINED, "item");
  body.require(isThere, "PL_INDEX", node);
  return item();
}

/** The uses of a local variable. */
export function usesOf(body: Body, declaration: Binding): ts.Identifier[] {
  const uses: ts.Identifier[] = [];
  const name = declaration.name.getText();
  walk(ts.findAncestor(declaration, ts.isFunctionLike) ?? declaration, (node) => {
    const isNamedSo = ts.isIdentifier(node) && node.text === name && node !== declaration.name;
    if (isNamedSo && body.model.project.declarationOf(node) === declaration) uses.push(node);
  });
  return uses;
}

/** Whether a variable holds a literal whose members are assigned, and which nothing else refers to. */
function ownsChangingRecord(body: Body, declaration: Binding): boolean {
  const value =
    ts.isVariableDeclaration(declaration) &&
    isConst(declaration) &&
    declaration.initializer &&
    unwrap(declaration.initializer);
  if (!value || !(ts.isObjectLiteralExpression(value) || ts.isArrayLiteralExpression(value)))
    return false;
  const parents = usesOf(body, declaration).map((use) => withWrappers(use).parent);
  const isOwnReturn = (node: ts.Node): boolean =>
    ts.isReturnStatement(node) &&
    ts.findAncestor(node, ts.isFunctionLike) === ts.findAncestor(declaration, ts.isFunctionLike);
  const keepsIt = (parent: ts.Node): boolean =>
    isOwnReturn(parent) ||
    (isMemberAccess(parent) &&
      !(ts.isCallExpression(parent.parent) && parent.parent.expression === parent)) ||
    (ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name));
  return (
    parents.some((parent) => isMemberAccess(parent) && isWritten(parent)) && parents.every(keepsIt)
  );
}

function declareLocal(
  body: Body,
  declaration: Binding,
  name: string,
  lowerValue: (signMatters: boolean) => Value | undefined,
): void {
  const { model } = body;
  const annotation = ts.isBindingElement(declaration) ? undefined : declaration.type;
  const cell = body.cell(declaration, "", () => {
    const made = new Cell().mark(markerOf(model.project, annotation));
    // As `let key: string | null`, which `text[i]` must not make undefined too.
    if (annotation && nothingIn(model.typeAt(declaration)) === "null") made.admits = "null";
    return made;
  });
  const given = lowerValue(cell.use.signMatters);
  const isFixed = ts.isParameter(declaration)
    ? !usesOf(body, declaration).some(isWritten)
    : isConst(declaration);
  const ownsRecord = given?.kind === "record" && ownsChangingRecord(body, declaration);
  if (given && isFixed && !isNumber(given) && !ownsRecord) {
    return void body.locals.set(declaration, { value: body.copy(given, name) });
  }
  // TypeScript has made sure that a variable is assigned before it is read, unless its type says otherwise.
  const isAssignedFirst = (): boolean =>
    (!!annotation || !!declaration.initializer) &&
    !/^(undefined|either)$/.test(nothingIn(model.typeAt(declaration)) ?? "") &&
    classify(model, model.typeAt(declaration)).kind !== "any" &&
    !(ts.isVariableDeclaration(declaration) && declaration.exclamationToken);
  const value = given ?? (isAssignedFirst() ? NEVER : UNDEFINED);
  const code = convert(body, declaration, value, cell);
  const cName = body.names.local(name);
  body.emit(
    `${model.cTypes.of(cell)}${isFixed && !ownsRecord ? " const" : ""} ${cName} = ${code};`,
  );
  const range =
    isFixed && value.kind === "integer" && !value.absent ? clamp(value, cell.range) : undefined;
  body.locals.set(declaration, { name: cName, cell, range, ownsRecord });
}

/** Should a declaration be refused, its uses are not refused as well. */
function forget(body: Body, binding: Binding): void {
  body.locals.set(binding, { value: NEVER });
  const elements = ts.isIdentifier(binding.name) ? [] : [...binding.name.elements];
  for (const element of elements) if (ts.isBindingElement(element)) forget(body, element);
}

export function bindPattern(
  body: Body,
  binding: Binding,
  lowerValue: (signMatters: boolean) => Value | undefined,
): void {
  const { name } = binding;
  forget(body, binding);
  if (ts.isIdentifier(name)) return declareLocal(body, binding, name.text, lowerValue);
  const source = body.copy(lowerValue(true) ?? UNDEFINED);
  name.elements.forEach((element, i) => {
    if (ts.isOmittedExpression(element)) return;
    const key = element.propertyName ?? element.name;
    const isItem = ts.isArrayBindingPattern(name);
    if (!isItem && (element.dotDotDotToken ?? !("text" in key)))
      refuse(element, "destructure this; declare each variable");
    bindPattern(body, element, (signMatters) => {
      if (element.dotDotDotToken) {
        const items = sequenceOf(body, name, source);
        return insertAll(body, element, newList(body, element), items, String(i));
      }
      const part = isItem
        ? itemOf(body, element, source, i)
        : memberOf(body, element, source, (key as ts.Identifier).text).read(
            signMatters || !ts.isIdentifier(element.name),
          );
      return withDefault(body, element, part);
    });
  });
}
