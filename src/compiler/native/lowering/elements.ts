// Indexing. An index outside an array throws, unless the code goes on to ask whether it gave undefined.

import ts from "typescript";
import { isTable } from "../../constants/literal.ts";
import { isWritten, unwrap } from "../../syntax.ts";
import { bare } from "../c-text.ts";
import { refuse } from "../check.ts";
import { constantInteger, fromWider, literalValue, RANGES } from "../integers.ts";
import { describeType, ELEMENTS, nothingIn } from "../types.ts";
import type { Body } from "./body.ts";
import { lowerCases, lowerChoice } from "./branches.ts";
import { equality } from "./comparisons.ts";
import { constantOrigin, constantTable } from "./constants.ts";
import { setKeyed } from "./engine-calls.ts";
import { evaluate } from "./formulas.ts";
import { itemPlace, keyedPlace } from "./engine-values.ts";
import { lowerExpression, lowerNumber } from "./expressions.ts";
import { double, single, toFloat, toSingle } from "./floats.ts";
import { checkedIndex, LENGTHS, unsignedIndex, warnOfLastRound } from "./indexes.ts";
import { expectNumber, toBits, toInteger } from "./numbers.ts";
import { chain, NOWHERE, ownedMember, readOnly, sharedMember, type Place } from "./places.ts";
import { sequenceOf } from "./sequences.ts";
import { present } from "./storage.ts";
import { demand, makeReal } from "./demands.ts";
import { characterAt } from "./text.ts";
import {
  constantText,
  UNDEFINED,
  type Numeric,
  type RecordValue,
  type TypedArray,
  type Value,
} from "./values.ts";

export function elementValue(array: TypedArray, code: string): Numeric {
  const { c, range } = ELEMENTS[array.class];
  if (!range) return c === "float" ? single(code) : double(code);
  // C promotes the narrow types to int.
  return fromWider(code, c === "uint32_t" ? RANGES.uint32 : RANGES.int32, range);
}

/** The code of `value` as an element of `array`. */
export function elementCode(body: Body, node: ts.Node, array: TypedArray, value: Value): string {
  if (array.class !== "Uint8ClampedArray" && ELEMENTS[array.class].range) {
    return bare(toBits(body, node, value).bits);
  }
  const number = expectNumber(body, node, value);
  if (array.class === "Float32Array") return bare(toSingle(number));
  if (array.class === "Float64Array") return bare(toFloat(number).code);
  const isInteger = number.kind === "integer" && !number.asDouble;
  return isInteger
    ? `pl_clamp_byte(${bare(number.code)})`
    : `pl_round_byte(${toFloat(number).code})`;
}

export function noteWrite(body: Body, node: ts.Node, target: Value): void {
  demand(body, node, target, "written");
  body.found.hasEffects ||= !(target.kind === "array" && target.isLocal);
}

/** A row of a constant table of two dimensions, which lies in flash row after row. */
export function rowPlace(body: Body, node: ts.ElementAccessExpression): Place | undefined {
  const rows = body.model.constants.of(node.expression)?.value;
  if (!Array.isArray(rows) || !(Array.isArray(rows[0]) || isTable(rows[0]))) return undefined;
  const width = rows[0].length;
  if (rows.some((row) => row?.length !== width)) return undefined;
  const origin = constantOrigin(body, node.expression);
  const items = rows.flatMap((row) => Array.from(row));
  const table = origin && constantTable(body.model, node.expression, items, [origin, "part"], rows);
  if (!table) return undefined;
  const index = checkedIndex(body, node.argumentExpression, String(rows.length), rows.length);
  const code = `((pl_${table.class}){${table.code}.data + ${index.code} * ${width}, ${width}})`;
  return readOnly(() => body.copy({ ...table, code, expectedLength: width }, "row"));
}

export function typedElement(body: Body, array: TypedArray, index: string): Place {
  const element = `${array.code}.data[${index}]`;
  const isFloat = !ELEMENTS[array.class].range;
  return {
    takesBits: !isFloat && array.class !== "Uint8ClampedArray",
    signMatters: isFloat,
    read: () => body.readElement(elementValue(array, element)),
    write(node, value) {
      noteWrite(body, node, array);
      body.emit(`${element} = ${elementCode(body, node, array, value)};`);
    },
  };
}

/** The member of a record that a key names at run time. */
export function chosenMember(body: Body, node: ts.Node, owner: RecordValue, key: Value): Place {
  const literal = key.kind === "integer" ? literalValue(key) : undefined;
  const kept = literal === undefined ? body.keep(key) : key;
  const keys = [...owner.members.keys()].filter(
    (each) => literal === undefined || each === String(literal),
  );
  const choose = (role: string, use: (place: Place) => Value): Value => {
    const cases = keys.map((each) => {
      const isIndex = kept.kind !== "text" && /^-?\d+$/.test(each);
      const label = isIndex ? constantInteger(Number(each)) : constantText(each);
      const place = ownedMember(body, node, each) ?? sharedMember(body, owner, each);
      return [
        literal === undefined ? equality(body, node, kept, label, false) : "true",
        (): Value => use(place),
      ] as const;
    });
    return lowerCases(body, node, [...cases, ["true", (): Value => UNDEFINED]], role);
  };
  return {
    signMatters: true,
    read: (signMatters) => choose("read", (place) => place.read(signMatters)),
    write(at, given) {
      // Any other key may add a member.
      if (literal === undefined || keys.length === 0) makeReal(body, at, owner);
      const value = body.keep(given);
      choose("write", (place) => (place.write(at, value), UNDEFINED));
    },
  };
}

export function elementPlace(body: Body, node: ts.ElementAccessExpression, given: Value): Place {
  const { argumentExpression: argument } = node;
  // An array in state that is not there yet has no elements, so the index check does for both.
  const owner = given.kind === "array" ? given : present(body, node, given);
  const table = owner.kind === "record" && !body.model.constants.of(argument) && owner.asTable?.();
  const array = table || owner;
  warnOfLastRound(body, node);
  switch (array.kind) {
    case "never":
      return NOWHERE;
    case "array":
      return typedElement(
        body,
        array,
        checkedIndex(body, argument, `${array.code}.length`, array.expectedLength).code,
      );
    case "list": {
      const list = body.keep(array);
      // Assigning past the end adds to it, and reading there fails all the same.
      const length = isWritten(node) ? String(LENGTHS.max) : `pl_list_length(${list.code})`;
      return itemPlace(body, node, list, body.keep(checkedIndex(body, argument, length)).code);
    }
    case "text": {
      const text = body.keep(array);
      const index = unsignedIndex(body, node, lowerNumber(body, argument, false));
      const character = characterAt(body, text, index.code);
      return readOnly(() => character);
    }
    case "any": {
      const operands = [
        body.keep(array),
        body.copy(lowerExpression(body, argument, false)),
      ] as const;
      return {
        signMatters: true,
        read: () => evaluate(body, node, "$0[$1]", operands),
        write: (at, value) => setKeyed(body, at, ...operands, value),
      };
    }
    case "record":
      return chosenMember(body, node, array, lowerExpression(body, argument, false));
    case "plain": {
      const key = present(body, argument, lowerExpression(body, argument, false));
      if (key.kind === "never") return NOWHERE;
      return keyedPlace(
        body,
        node,
        array,
        key.kind === "text"
          ? key
          : toInteger(body, argument, expectNumber(body, argument, key), false),
      );
    }
    default:
      refuse(node, `index ${describeType(array)}; use an array, or name the member`);
  }
}

/** Such an item has a type of its own, and is sure to be there. */
function isTupleItem({ model }: Body, node: ts.ElementAccessExpression): boolean {
  const isTuple = model.project.checker.isTupleType(model.typeAt(node.expression));
  return isTuple && !!model.constants.of(node.argumentExpression);
}

/** As in `rows[y]?.[x]`, or `return items[0]` from a function that may give undefined. */
export function expectsUndefined({ model }: Body, node: ts.ElementAccessExpression): boolean {
  if (ts.isOptionalChain(node)) return true;
  const expected = !model.project.isLibrary(node) && model.project.checker.getContextualType(node);
  return (
    !!expected && nothingIn(expected) === "undefined" && nothingIn(model.typeAt(node)) !== "null"
  );
}

/** As `lowerExpression`, but an element past the end of an array is undefined, as in `a[i] ?? 0`. */
export function lowerMaybeElement(
  body: Body,
  expression: ts.Expression,
  signMatters: boolean,
): Value {
  const node = unwrap(expression);
  const isIndexed = ts.isElementAccessExpression(node) && !body.model.constants.of(node);
  const element = isIndexed ? maybeElement(body, node, signMatters) : undefined;
  return element ?? lowerExpression(body, expression, signMatters);
}

/** @returns undefined unless `node` indexes an array. */
export function maybeElement(
  body: Body,
  node: ts.ElementAccessExpression,
  signMatters: boolean,
): Value | undefined {
  const type = body.model.typeAt(node.expression).getNonNullableType();
  const isArray =
    type.getNumberIndexType() &&
    type.getProperty("length") &&
    !(type.flags & ts.TypeFlags.StringLike);
  if (!isArray || isTupleItem(body, node)) return undefined;
  const elementOf = (owner: Value): Value => {
    if ((owner.kind === "record" && !owner.asTable?.()) || owner.kind === "plain")
      return elementPlace(body, node, owner).read(signMatters);
    const items = sequenceOf(body, node.expression, owner);
    const index = unsignedIndex(body, node, lowerNumber(body, node.argumentExpression, false));
    const at = body.declare("uint32_t", "at", index.code);
    const { kind, code } = items.value;
    return lowerChoice(
      body,
      node,
      kind === "list" ? `(!pl_has_item(${code}, ${at}))` : `(${at} >= (uint32_t)${items.length})`,
      () => UNDEFINED,
      () => items.at(node, at),
      "maybe",
    );
  };
  const owner = lowerOwner(body, node);
  return ts.isOptionalChain(node) ? chain(body, node, owner, elementOf) : elementOf(owner);
}

/** The `a` of `a.b`, `a[b]` or `a?.b`. */
export function lowerOwner(
  body: Body,
  access: ts.PropertyAccessExpression | ts.ElementAccessExpression,
): Value {
  return (access.questionDotToken ? lowerMaybeElement : lowerExpression)(
    body,
    access.expression,
    false,
  );
}
