// Reads and writes the variables and fields that live in C.

import ts from "typescript";
import { isConst, isWritten, nameOf, topLevelStatement, unwrap } from "../../syntax.ts";
import { not } from "../c-text.ts";
import { refuse } from "../check.ts";
import { hasOwner, instanceOwner, type State } from "../state.ts";
import { classify, describeType, type Ancestry } from "../types.ts";
import type { Body } from "./body.ts";
import { boxed } from "./engine-writes.ts";
import { type Place } from "./places.ts";
import { arrayObject } from "./buffers.ts";
import { convert, load, present } from "./storage.ts";
import { demand } from "./demands.ts";
import { assumePresent, type Instance, type Value } from "./values.ts";

function expectedLength(body: Body, { declaration, isMutable }: State): number | undefined {
  const value = !isMutable && !ts.isParameter(declaration) && declaration.initializer;
  const size =
    value && ts.isNewExpression(value) && value.arguments?.length === 1 && value.arguments[0];
  const length = size && body.model.constants.of(size)?.value;
  return typeof length === "number" ? length : undefined;
}

export function variablePlace(body: Body, node: ts.Node, state: State, self?: Instance): Place {
  const { model } = body;
  const { cell, declaration } = state;
  const owner = instanceOwner(state);
  const member = owner
    ? `((${model.states.struct(owner).name}*)${self?.code})->${state.name}`
    : state.name;
  const isOwned = hasOwner(state);
  const target = isOwned ? `${member}.value` : member;
  body.found.states.add(state);
  noteStrangers(body, cell.type.kind === "object" ? cell.type.ancestry : []);
  return {
    signMatters: true,
    read(signMatters) {
      let code = state.isShared && state.isMutable && !isOwned ? `PL_LOAD(${target})` : target;
      if (cell.type.kind === "text" && isOwned) {
        body.usesEngine(
          node,
          'read a string that can be anything; give it a type such as "on" | "off"',
        );
        code = `pl_kept_text(${member}.owner)`;
      }
      if (cell.type.kind === "any") {
        body.usesEngine(node, `read ${describeType(cell.type)}; give it one`);
        code = `pl_kept_value(${member}.owner)`;
      }
      if (state.isMutable || cell.type.kind === "text" || cell.type.kind === "any") {
        code = body.declare(model.cTypes.of(cell), nameOf(declaration), code);
      }
      const loaded = load(body, cell, code, signMatters);
      // An array that is not there yet has no elements, so checking an index does for both.
      const mayLack = !!cell.admits || state.isSeenEarly || cell.type.kind === "array";
      const value = mayLack ? loaded : present(body, node, loaded);
      if (value.kind === "text" && isOwned) return { ...value, origins: [] };
      if (value.kind !== "array" && value.kind !== "view") return value;
      // Not the state's own cell, or every reader would pay for one that needs the object.
      const origin = body.cell(node, "state");
      for (const need of origin.demands) if (need !== "real") demand(body, node, value, need);
      if (origin.demands.has("real")) body.emit(`pl_note_array(${member}.owner);`);
      const length = value.kind === "array" && { expectedLength: expectedLength(body, state) };
      return { ...value, ...length, origins: [origin] };
    },
    write(at, value) {
      const isUsers = !model.project.isLibrary(at);
      if (cell.isPointer && !isOwned && isUsers && value.kind !== "void") {
        body.usesEngine(at, "store an object; store its number in a list");
      }
      const code = convert(body, at, value, cell);
      if (
        self &&
        isUsers &&
        model.classes.writes.freezesInstances &&
        !nameOf(declaration).startsWith("#")
      ) {
        body.require(not(`${self.code}->is_frozen`), "PL_READ_ONLY", at);
      }
      body.found.hasEffects = true;
      if (isOwned) return keepOwned(body, at, state, member, self, value, code);
      body.emit(state.isShared ? `PL_STORE(${target}, ${code});` : `${target} = ${code};`);
    },
  };
}

/** Stores an array or a string together with the engine's object, which keeps it alive. */
function keepOwned(
  body: Body,
  node: ts.Node,
  { cell, isShared }: State,
  member: string,
  self: Instance | undefined,
  value: Value,
  code: string,
): void {
  const { type } = cell;
  body.allocates(node, `store ${describeType(type)}; change the elements of one that is there`);
  const content = body.declare(body.model.cTypes.of(cell), "content", code);
  if (type.kind !== "array" && type.kind !== "view") {
    const stored = assumePresent(load(body, cell, content, true));
    const { lines, result } = body.capture(() => boxed(body, node, stored));
    const keep = (slot: string): string => `pl_keep_value(&${member}.owner, ${slot});`;
    const isThere = type.kind === "text" ? `${content}.data` : "true";
    return body.emitBranch(isThere, [...lines, keep(result)], [keep("NULL")]);
  }
  demand(body, node, value, "real");
  if (isShared) refuse(node, "replace an array that a handler uses; assign it in interpreted code");
  const object = `${content}.data ? ${arrayObject(body.model, type, content)} : NULL`;
  body.emit(
    `${member}.owner = ${body.declare("pl_slot*", "owner", object)};`,
    `${member}.value = ${content};`,
    `pl_settle_later(&${member}.value, &${member}.owner, ${self?.code ?? "NULL"});`,
  );
}

/** Notes whether the program has stand-ins for this ancestry that native code could not take. */
export function noteStrangers(body: Body, ancestry: Ancestry): void {
  body.found.meetsInterpreted ||= body.model.classes.strangersTo(ancestry).length > 0;
}

/** `board.led`: an object or an array in a constant, under keys that nothing assigns. */
export function lastingPart(body: Body, node: ts.Expression): Place | undefined {
  const { project, classes, constants, states } = body.model;
  const path: string[] = [];
  const owners: ts.Expression[] = [];
  let root = node;
  for (
    ;
    ts.isPropertyAccessExpression(root) && !project.named(root);
    root = unwrap(root.expression)
  ) {
    path.unshift(root.name.text);
    owners.push(root.expression);
  }
  const declaration = project.named(root);
  if (!declaration || !ts.isVariableDeclaration(declaration) || !isConst(declaration))
    return undefined;
  const initializer = declaration.initializer && unwrap(declaration.initializer);
  if (!topLevelStatement(declaration) || !initializer || !ts.isObjectLiteralExpression(initializer))
    return undefined;
  if (owners.some((each) => classify(body.model, body.model.typeAt(each)).kind !== "plain"))
    return undefined;
  const kind = path.length > 0 && classify(body.model, body.model.typeAt(node)).kind;
  const isFixed = path.every((key) => classes.writes.of(key).length === 0) && !isWritten(node);
  if (!isFixed || (kind !== "object" && kind !== "array" && kind !== "view") || constants.of(root))
    return undefined;
  return variablePlace(body, node, states.variable(node, declaration, path));
}
