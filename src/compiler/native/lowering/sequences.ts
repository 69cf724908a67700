// Typed arrays, plain arrays, tuples and strings alike, as things to loop over.

import type ts from "typescript";
import { refuse } from "../check.ts";
import { integer, type Integer } from "../integers.ts";
import { describeType } from "../types.ts";
import type { Body } from "./body.ts";
import { chosenMember, elementValue } from "./elements.ts";
import { LENGTHS } from "./indexes.ts";
import { emitIteration, iteratedType } from "./iteration.ts";
import { insert, newList } from "./lists.ts";
import { itemPlace } from "./engine-values.ts";
import { convert, load, present } from "./storage.ts";
import { characterAt } from "./text.ts";
import { assumePresent, NEVER, type Value } from "./values.ts";

export interface Sequence {
  readonly value: Value;
  readonly length: string;
  /** @param index lies inside. */
  at(node: ts.Node, index: string): Value;
}

export function indexValue(code: string): Integer {
  return integer(`(int32_t)${code}`, LENGTHS);
}

function listItems(body: Body, value: Value, type: ts.Type | undefined): Sequence {
  const length = body.declare("int32_t", "length", `pl_list_length(${value.code})`);
  return {
    value,
    length,
    at: (node, index) => itemPlace(body, node, value, index, type).read(true),
  };
}

export function sequenceOf(body: Body, source: ts.Node, given: Value): Sequence {
  const there = present(body, source, given);
  const value = body.copy((there.kind === "record" && there.asTable?.()) || there, "items");
  const of = (length: string, at: Sequence["at"]): Sequence => ({ value, length, at });
  switch (value.kind) {
    case "never":
      return of("0", () => NEVER);
    case "array":
      return of(`${value.code}.length`, (_, index) =>
        body.copy(elementValue(value, `${value.code}.data[${index}]`), "item"),
      );
    case "list":
      return listItems(
        body,
        value,
        body.model.typeAt(source).getNonNullableType().getNumberIndexType(),
      );
    case "text":
      return of(`${value.code}.length`, (node, index) => {
        const character = body.copy(assumePresent(characterAt(body, value, index)), "character");
        // JavaScript would give both halves of a surrogate pair at once.
        if (character.kind === "text")
          body.require(`${character.unit} >> 11 != 0x1b`, "PL_INDEX", node);
        return character;
      });
    case "any":
    case "plain": {
      const list = newList(body, source);
      emitIteration(body, source, value, (item) => insert(body, source, list, item(source)));
      return listItems(body, list, iteratedType(body, source));
    }
    case "record":
      if (!value.isTuple) break;
      return of(String(value.members.size), (node, index) =>
        present(body, node, chosenMember(body, source, value, indexValue(index)).read(true)),
      );
  }
  refuse(source, `loop over ${describeType(value)}; use an array`);
}

/** Emits a loop over the indexes from `start`. `step` may emit `break;`. */
export function emitLoop(
  body: Body,
  items: Sequence,
  step: (index: string) => void,
  start: string = "0",
  isBackwards: boolean = false,
): void {
  const index = body.names.local("index");
  const { lines } = body.capture(() => {
    body.keepAlive(items.value);
    step(index);
  });
  const rest = isBackwards ? `${index} >= 0; ${index}--` : `${index} < ${items.length}; ${index}++`;
  body.emitBlock(`for (int32_t ${index} = ${start}; ${rest})`, lines);
}

/** In a loop: goes on to the next index if this is a hole, or an item that a callback has removed. */
export function skipHole(body: Body, { value }: Sequence, index: string): void {
  if (value.kind === "list") body.emit(`if (!pl_has_item(${value.code}, ${index})) continue;`);
}

/** A variable of the compiler's own, which takes the type of whatever is stored. */
export function temporary(
  body: Body,
  node: ts.Node,
  role: string,
  initial: Value,
): { read(): Value; write(value: Value): void } {
  const cell = body.cell(node, role);
  const name = body.names.local(role);
  body.model.include(cell.demands, "lasting");
  const code = convert(body, node, initial, cell);
  body.emit(`${body.model.cTypes.of(cell)} ${name} = ${code};`);
  return {
    read: () => body.copy(load(body, cell, name, true), role),
    write: (value) => body.emit(`${name} = ${convert(body, node, value, cell)};`),
  };
}

/**
 * As `reduce`. With no `initial` it starts from the first item, and throws if there is none.
 * @param place the index that each round is at.
 */
export function fold(
  body: Body,
  node: ts.Node,
  items: Sequence,
  initial: Value | undefined,
  step: (total: Value, item: Value, index: Integer) => Value,
  place: (round: string) => string = (round) => round,
): Value {
  const { kind, code } = items.value;
  const hasFirst = kind === "list" ? `pl_has_item(${code}, ${place("0")})` : `${items.length} > 0`;
  if (!initial) body.require(hasFirst, "PL_INDEX", node);
  const first = initial ?? body.inCopy("first", () => items.at(node, place("0")));
  const total = temporary(body, node, "total", first);
  const round = (count: string): void => {
    const index = place(count);
    skipHole(body, items, index);
    total.write(step(total.read(), items.at(node, index), indexValue(index)));
  };
  emitLoop(body, items, round, initial ? "0" : "1");
  return total.read();
}
