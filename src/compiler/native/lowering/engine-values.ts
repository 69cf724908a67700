// Plain objects and arrays stay in the engine. Native code reads each value in place, and checks it.

import ts from "typescript";
import { isMemberAccess } from "../../syntax.ts";
import { bare } from "../c-text.ts";
import { simpleType } from "../c-types.ts";
import { refuse } from "../check.ts";
import { ANY_NAME } from "../number-sources.ts";
import { cType, integer, RANGES, type Integer } from "../integers.ts";
import { describeType, nativeType, nothingIn, type NativeType } from "../types.ts";
import type { Body } from "./body.ts";
import { lowerChoice } from "./branches.ts";
import { double, toFloat } from "./floats.ts";
import { noteStrangers } from "./variables.ts";
import { readOnly, type Place } from "./places.ts";
import { demand, present } from "./storage.ts";
import { nothingValue, type Text, type Value } from "./values.ts";

/** The flags with which the bridge checks an array against what is demanded of it. */
export function arrayNeeds(demands: ReadonlySet<string>): string {
  const needs = ["written", "whole"].filter((each) => demands.has(each));
  return needs.map((each) => `PL_${each.toUpperCase()}`).join(" | ") || "0";
}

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
      return { kind: "text", code: read("pl_text", "text"), origins: ["engine"] };
    case "plain":
      return { kind: "plain", code: read("pl_slot*", "plain") };
    case "list":
      return { kind: "list", code: read("pl_slot*", "list"), origins: ["engine"] };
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
      const name = simpleType(type).slice("pl_".length);
      const code = `PL_READ_ARRAY(${name}, ${slot}, ${arrayNeeds(cell.demands)}, ${site})`;
      return { ...type, code: body.declare(simpleType(type), "item", code), origins: [cell] };
    }
    default:
      refuse(node, `read ${describeType(type)} here; pass it in`);
  }
}

/** @param find C that gives the slot, given room to make one in. */
function readSlot(
  body: Body,
  node: ts.Node,
  declared: ts.Type,
  find: (spare: string) => string,
  name?: string,
): Value {
  const { project, fractions } = body.model;
  const type = nativeType(project, node, undefined, declared);
  const spare = body.names.local("spare");
  body.prologue.push(`pl_spare ${spare};`);
  const slot = body.declare("const pl_slot*", "slot", find(`&${spare}`));
  const isEnum = (declared.getNonNullableType().flags & ts.TypeFlags.EnumLike) !== 0;
  const isSmall = isEnum || (fractions.isAlwaysSmall(name) && !fromLibrary(body, node));
  const content = (): Value => readContent(body, node, slot, type, isSmall);
  const nothing = nothingIn(declared);
  if (!nothing) return content();
  const isAbsent = `pl_is_${nothing}(${slot})`;
  return lowerChoice(body, node, isAbsent, () => nothingValue(nothing), content, "slot");
}

/** The user's code is searched for fractions, but not the library's, which may have made this object. */
function fromLibrary({ model }: Body, node: ts.Node): boolean {
  const declaration = isMemberAccess(node) && model.project.declarationOf(node);
  return !!declaration && model.project.isLibrary(declaration) && !model.project.isLibrary(node);
}

export function writeSlot(
  body: Body,
  node: ts.Node,
  owner: Value,
  slot: string,
  given: Value,
): void {
  const value = present(body, node, given);
  body.usesEngine(
    node,
    "change a plain object or array; use an instance of a class, or a typed array",
  );
  body.found.hasEffects ||= !(owner.kind === "list" && owner.isLocal);
  demand(body, node, value, "kept");
  if (value.kind === "never") return;
  if (value.kind === "text" && owner.kind === "list" && owner.isLocal) {
    return body.emit(`pl_write_made_text(${slot}, ${value.code});`);
  }
  if (value.kind === "boolean") return body.emit(`pl_write_bool(${slot}, ${bare(value.code)});`);
  if (
    value.kind === "integer" &&
    cType(value) !== "uint32_t" &&
    !value.negativeZero &&
    !value.asDouble
  ) {
    return body.emit(`pl_write_${cType(value).replace("_t", "")}(${slot}, ${bare(value.code)});`);
  }
  if (value.kind === "integer" || value.kind === "float") {
    return body.emit(`pl_write_double(${slot}, ${bare(toFloat(value).code)});`);
  }
  if (value.kind === "plain" || value.kind === "list" || value.kind === "object") {
    return body.emit(
      `pl_write_reference(${slot}, ${value.code}${value.kind === "object" ? "->script" : ""});`,
    );
  }
  refuse(
    node,
    `store ${describeType(value)} in a plain object or array; assign its members one by one`,
  );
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
    write: (at, value) =>
      writeSlot(body, at, owner, `pl_writable_property(${where}, ${model.site(at)})`, value),
  };
}

/** `table[key]`, where the key is known only at run time. */
export function keyedPlace(body: Body, node: ts.Node, owner: Value, key: Text | Integer): Place {
  const { checker } = body.model.project;
  body.usesEngine(node, "look a key up in a plain object; mark it `as const` if it never changes");
  const lookUp = `pl_property_${key.kind === "text" ? "named" : "numbered"}(${owner.code}, ${key.code}`;
  const type = checker.getNullableType(body.model.typeAt(node), ts.TypeFlags.Undefined);
  return readOnly(
    () => readSlot(body, node, type, (spare) => `${lookUp}, ${spare})`, ANY_NAME),
    "name the member",
  );
}

/** The type of a member, with the undefined that a default in a destructuring takes out of it. */
function typeToRead({ model }: Body, node: ts.Node): ts.Type {
  const type = model.typeAt(node);
  const hasDefault = ts.isBindingElement(node) && node.initializer;
  return hasDefault ? model.project.checker.getNullableType(type, ts.TypeFlags.Undefined) : type;
}

/** @param index lies inside the list. */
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
    write: (at, value) =>
      writeSlot(
        body,
        at,
        list,
        `pl_writable_item(${list.code}, ${index}, ${body.model.site(at)})`,
        value,
      ),
  };
}
