// Plain objects and arrays stay in the engine. Native code reads each value in place, and checks it.

import ts from "typescript";
import { isMemberAccess } from "../../syntax.ts";
import { simpleType } from "../c-types.ts";
import { refuse } from "../check.ts";
import { ANY_NAME } from "../number-sources.ts";
import { integer, RANGES, type Integer } from "../integers.ts";
import {
  ANY,
  bufferClass,
  classify,
  describeType,
  nothingIn,
  type NativeType,
  type Nothing,
} from "../types.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { arrayNeeds } from "./buffers.ts";
import { setKeyed } from "./engine-calls.ts";
import { boxed, noteChange } from "./engine-writes.ts";
import { double } from "./floats.ts";
import { failure } from "./members.ts";
import { noteStrangers } from "./variables.ts";
import type { Place } from "./places.ts";
import { nothingValue, type Text, type Value } from "./values.ts";

function readContent(
  body: Body,
  node: ts.Node,
  slot: string,
  type: NativeType,
  isSmall: boolean,
): Value {
  const { model } = body;
  const site = model.site(node);
  const read = (cName: string, helper: string, ...more: string[]): string =>
    body.declare(cName, "item", `pl_read_${helper}(${[slot, ...more, site].join(", ")})`);
  if (type.kind === "integer" && isSmall && !body.fn.isSpare) {
    body.found.mayOverflow = true;
    return integer(read("int32_t", "int32"), RANGES.int32);
  }
  if (type.kind === "integer" || type.kind === "float") return double(read("double", "double"));
  if (type.kind === "boolean") return { kind: "boolean", code: read("bool", "bool") };
  body.usesEngine(
    node,
    `read ${describeType(type)} out of a plain object; keep it in a field of a class`,
  );
  switch (type.kind) {
    case "text":
      return { kind: "text", code: read("pl_text", "text"), origins: [] };
    case "any":
      return { kind: "any", code: read("pl_spare", "any") };
    case "plain":
      return { kind: "plain", code: read("pl_slot*", "plain") };
    case "list":
      return { kind: "list", code: read("pl_slot*", "list") };
    case "object": {
      const code = read("pl_instance*", "instance");
      noteStrangers(body, type.ancestry);
      body.require(
        model.isAmong(`${code}->id`, model.candidates(type.ancestry)),
        "PL_WRONG_TYPE",
        node,
      );
      return { ...type, code };
    }
    case "array":
    case "view": {
      const cell = body.cell(node, "array");
      const found = `PL_READ_ARRAY(${bufferClass(type)}, ${slot}, ${arrayNeeds(cell.demands)}, ${site})`;
      const code = body.declare(simpleType(type), "item", found);
      if (cell.demands.has("real")) body.emit(`pl_note_array(pl_instance_in(${slot}));`);
      return { ...type, code, origins: [cell] };
    }
    case "void":
      return failure(body, node);
    default:
      refuse(node, `read ${describeType(type)} here; pass it in`);
  }
}

/** @param isSmall whether a number is expected to be an int32. */
export function readValue(
  body: Body,
  node: ts.Node,
  slot: string,
  declared: ts.Type,
  isSmall: boolean,
): Value {
  const isEnum = (declared.getNonNullableType().flags & ts.TypeFlags.EnumLike) !== 0;
  const type = classify(body.model, declared);
  return readAs(body, node, slot, type, nothingIn(declared), isEnum || isSmall);
}

export function readAs(
  body: Body,
  node: ts.Node,
  slot: string,
  type: NativeType,
  nothing: Nothing | undefined,
  isSmall: boolean,
): Value {
  const content = (): Value => readContent(body, node, slot, type, isSmall);
  if (!nothing || type.kind === "any") return content();
  if (body.cell(node, "slot").type.kind === "any") return readContent(body, node, slot, ANY, false);
  const isAbsent = `pl_is_${nothing}(${slot})`;
  return lowerChoice(body, node, isAbsent, () => nothingValue(nothing), content, "slot");
}

/** @param find C that gives the slot, given room to make one in. */
function readSlot(
  body: Body,
  node: ts.Node,
  declared: ts.Type,
  find: (spare: string) => string,
  name?: string,
): Value {
  const spare = body.names.local("spare");
  body.prologue.push(`pl_spare ${spare};`);
  const slot = body.declare("const pl_slot*", "slot", find(`&${spare}`));
  const isSmall = body.model.fractions.isAlwaysSmall(name) && !fromLibrary(body, node);
  return readValue(body, node, slot, declared, isSmall);
}

/** The user's code is searched for fractions, but not the library's, which may have made this object. */
function fromLibrary({ model }: Body, node: ts.Node): boolean {
  const declaration = isMemberAccess(node) && model.project.declarationOf(node);
  return !!declaration && model.project.isLibrary(declaration) && !model.project.isLibrary(node);
}

export function propertyPlace(body: Body, node: ts.Node, given: Value, name: string): Place {
  const { model } = body;
  const owner = body.keep(given);
  const where = `${owner.code}, ${model.key(name)}`;
  return {
    signMatters: true,
    read() {
      // The engine writes a value in two steps, between which a handler could come.
      if (model.classes.writes.of(name).length > 0) {
        body.usesEngine(
          node,
          `read \`${name}\` of a plain object, since it is assigned; use an instance of a class`,
        );
      }
      return readSlot(
        body,
        node,
        typeToRead(body, node),
        (spare) => `pl_property(${where}, ${spare})`,
        name,
      );
    },
    write(at, value) {
      noteChange(body, at, owner);
      body.emit(`pl_set_property(${where}, ${boxed(body, at, value)}, ${model.site(at)});`);
    },
  };
}

/** `table[key]`, where the key is known only at run time. */
export function keyedPlace(body: Body, node: ts.Node, object: Value, given: Text | Integer): Place {
  const { checker } = body.model.project;
  const [owner, key] = [body.keep(object), body.keep(given)];
  body.usesEngine(node, "look a key up in a plain object; mark it `as const` if it never changes");
  const lookUp = `pl_property_${key.kind === "text" ? "named" : "numbered"}(${owner.code}, ${key.code}`;
  const type = checker.getNullableType(body.model.typeAt(node), ts.TypeFlags.Undefined);
  return {
    signMatters: true,
    read: () => readSlot(body, node, type, (spare) => `${lookUp}, ${spare})`, ANY_NAME),
    write: (at, value) => setKeyed(body, at, owner, key, value),
  };
}

/** The type of a member, with the undefined that a default in a destructuring takes out of it. */
function typeToRead({ model }: Body, node: ts.Node): ts.Type {
  const type = model.typeAt(node);
  const hasDefault = ts.isBindingElement(node) && node.initializer;
  return hasDefault ? model.project.checker.getNullableType(type, ts.TypeFlags.Undefined) : type;
}

/** @param index lies inside the list, if it is read. */
export function itemPlace(
  body: Body,
  node: ts.Node,
  list: Value,
  index: string,
  type?: ts.Type,
): Place {
  body.usesEngine(
    node,
    "use a plain array; use a typed array, or mark it `as const` if it never changes",
  );
  return {
    signMatters: true,
    read: () =>
      readSlot(
        body,
        node,
        type ?? typeToRead(body, node),
        (spare) => `pl_item(${list.code}, ${index}, ${spare})`,
      ),
    write(at, value) {
      noteChange(body, at, list);
      const item = boxed(body, at, value);
      body.emit(`pl_set_item(${list.code}, ${index}, ${item}, ${body.model.site(at)});`);
    },
  };
}
