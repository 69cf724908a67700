// `new`. The constructor of an ordinary class is inlined, and all its fields then live in C.

import ts from "typescript";
import { nameOf, unwrap, walk } from "../../syntax.ts";
import { baseOf, isDecorated, isField, membersOf, ownerOf, type Field } from "../classes.ts";
import type { Body } from "./body.ts";
import { lowerNewBuffer } from "./buffers.ts";
import { lowerArguments } from "./calls.ts";
import { callInEngine } from "./engine-calls.ts";
import { lowerExpression } from "./expressions.ts";
import { evaluate, take } from "./formulas.ts";
import { inline } from "./inlining.ts";
import { lowerListFactory } from "./lists.ts";
import { localPlace } from "./places.ts";
import { attempt } from "./statements.ts";
import { variablePlace } from "./variables.ts";
import { UNDEFINED, type Instance, type Value } from "./values.ts";

function constructorOf(owner: ts.ClassLikeDeclaration): ts.ConstructorDeclaration | undefined {
  return owner.members.filter(ts.isConstructorDeclaration).find((each) => each.body);
}

/** In the order in which they are set. */
function fieldsOf(owner: ts.ClassLikeDeclaration): Field[] {
  const members = membersOf(owner);
  return [...members.filter(ts.isParameter), ...members.filter(ts.isPropertyDeclaration)];
}

function returnsAnother(node: ts.ConstructorDeclaration | undefined): boolean {
  let found = false;
  if (node?.body)
    walk(node.body, (each) => {
      found ||= ts.isReturnStatement(each) && !!each.expression;
      return !ts.isFunctionLike(each);
    });
  return found;
}

/** Whether the engine has nothing to do for an instance but hold it. */
function isOrdinary({ model, inlined }: Body, owner: ts.ClassDeclaration): boolean {
  const { classes, project } = model;
  const fitsInC = (field: Field): boolean => {
    const isFunction = field.initializer && ts.isFunctionLike(unwrap(field.initializer));
    const isNamed = !ts.isComputedPropertyName(field.name);
    return !isFunction && isNamed;
  };
  return (
    !baseOf(classes.root(owner)) &&
    classes.lineage(owner).every(
      (each) =>
        !project.isLibrary(each) &&
        !isDecorated(each) &&
        !inlined.includes(each) &&
        !returnsAnother(constructorOf(each)) &&
        membersOf(each).every(
          (member) =>
            !isDecorated(member) &&
            // The engine puts a private method in each instance.
            (isField(member) ? fitsInC(member) : !nameOf(member).startsWith("#")),
        ),
    )
  );
}

/** Runs the initializers of a class's own fields, for `this`. */
export function initialiseFields(body: Body, owner: ts.ClassLikeDeclaration): void {
  const { classes, states } = body.model;
  for (const field of fieldsOf(owner)) {
    const source = ts.isParameter(field) ? (field.name as ts.Identifier) : field.initializer;
    if (!source) continue;
    attempt(body, () =>
      body.whole(source, () => {
        const value = ts.isParameter(field)
          ? localPlace(body, field).read(true)
          : lowerExpression(body, source, true);
        const first = classes.resolve(owner, nameOf(field), true) as Field;
        const self = body.self as Instance;
        variablePlace(body, field, states.field(field, first), self).write(field, value);
      }),
    );
  }
}

function construct(
  body: Body,
  site: ts.Node,
  owner: ts.ClassLikeDeclaration,
  self: Instance,
  args: readonly Value[],
): void {
  const node = constructorOf(owner);
  const [, parent] = body.model.classes.lineage(owner);
  body.inlined.push(owner);
  try {
    body.inCopy(`new ${site.pos} ${owner.pos}`, () => {
      if (node) return void inline(body, site, { kind: "function", code: "0", node, self }, args);
      if (parent) construct(body, site, parent, self, args);
      body.self = self;
      initialiseFields(body, owner);
    });
  } finally {
    body.inlined.pop();
  }
}

export function lowerSuperCall(body: Body, call: ts.CallExpression): Value {
  const [owner, parent] = body.model.classes.lineage(ownerOf(call));
  construct(body, call, parent, body.self as Instance, lowerArguments(body, call, []));
  initialiseFields(body, owner);
  return UNDEFINED;
}

/** A class as the engine holds it. */
export function classValue(body: Body, node: ts.Node, owner: ts.ClassDeclaration): Value {
  const { model } = body;
  model.include(model.constructed, owner);
  const code = `pl_prototype_of(${model.classId(owner)}, ${model.site(node)})`;
  const found = evaluate(body, node, "$0.constructor", [{ kind: "plain", code }]);
  return take(body, node, found, { kind: "plain" });
}

function lowerInstance(body: Body, node: ts.NewExpression, owner: ts.ClassDeclaration): Value {
  const { model } = body;
  if (!isOrdinary(body, owner)) return callInEngine(body, node, classValue(body, node, owner));
  body.allocates(node, "make an instance; make it beforehand, and keep it in a field");
  model.include(model.constructed, owner);
  const where = `${model.classId(owner)}, ${model.site(node)}`;
  const args = lowerArguments(body, node, []).map((each) => body.copy(each));
  const code = body.declare("pl_instance*", "made", `pl_new_instance(${where})`);
  const fields = model.classes.lineage(owner).toReversed().flatMap(fieldsOf);
  for (const name of new Set(fields.map(nameOf))) {
    const field = model.classes.resolve(owner, name, true);
    if (!field || !isField(field)) continue;
    body.found.states.add(model.states.field(node, field));
    if (!name.startsWith("#")) body.emit(`pl_show_field(${code}, ${model.key(name)});`);
  }
  const self: Instance = { kind: "object", code, ancestry: [owner] };
  construct(body, node, owner, self, args);
  return self;
}

export function lowerNew(body: Body, node: ts.NewExpression): Value {
  const named = body.model.project.named(node.expression);
  const isOurs = named && ts.isClassDeclaration(named) && ts.isSourceFile(named.parent);
  if (isOurs && !named.getSourceFile().isDeclarationFile) return lowerInstance(body, node, named);
  return (
    lowerNewBuffer(body, node) ??
    lowerListFactory(body, node) ??
    callInEngine(body, node, lowerExpression(body, node.expression, false))
  );
}
