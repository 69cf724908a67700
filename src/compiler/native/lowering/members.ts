// State, and the members of classes. A member is bound at build time where all the classes that an
// object can be of agree on it, and is otherwise chosen by the object's class.

import ts from "typescript";
import { append } from "../../lists.ts";
import {
  isConst,
  isMemberAccess,
  isWritten,
  lineOf,
  nameOf,
  topLevelStatement,
  unwrap,
} from "../../syntax.ts";
import { not } from "../c-text.ts";
import { refuse } from "../check.ts";
import { isDecorated, isField, isStatic, ownerOf, type Member } from "../classes.ts";
import { hasOwner, instanceOwner, type State } from "../state.ts";
import { ancestryName, classify, describeType, type Ancestry } from "../types.ts";
import type { Body } from "./body.ts";
import { lowerCases } from "./branches.ts";
import { callDeclaration } from "./calls.ts";
import { readOnly, type Place } from "./places.ts";
import { convert, load, narrowInstance, present } from "./storage.ts";
import { NEVER, UNDEFINED, type Instance, type Value } from "./values.ts";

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
      if ((state.isMutable && !isOwned) || cell.type.kind === "text") {
        code = body.declare(model.cTypes.of(cell), nameOf(declaration), code);
      }
      const loaded = load(body, cell, code, signMatters);
      // An array that is not there yet has no elements, so checking an index does for both.
      const mayLack = cell.admitsNothing || state.isSeenEarly || cell.type.kind === "array";
      const value = mayLack ? loaded : present(body, node, loaded);
      if (value.kind === "text" && isOwned) return { ...value, origins: ["engine"] };
      return value.kind === "array"
        ? { ...value, expectedLength: expectedLength(body, state) }
        : value;
    },
    write(at, value) {
      if (isOwned) {
        const advice =
          cell.type.kind === "text"
            ? 'give it a type such as "on" | "off"'
            : "copy the elements with `set`";
        refuse(
          at,
          `store ${describeType(cell.type)} in state; ${advice}, or assign it in interpreted code`,
        );
      }
      const isUsers = !model.project.isLibrary(at);
      if (cell.isPointer && isUsers && value.kind !== "void") {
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
      body.emit(state.isShared ? `PL_STORE(${target}, ${code});` : `${target} = ${code};`);
    },
  };
}

/** Notes whether the program has stand-ins for this ancestry that native code could not take. */
export function noteStrangers(body: Body, ancestry: Ancestry): void {
  body.found.meetsInterpreted ||= body.model.classes.strangersTo(ancestry).length > 0;
}

/** `board.led`: an object or an array in a constant, under keys that nothing assigns. */
export function lastingPart(body: Body, node: ts.Expression): Place | undefined {
  const { project, classes, constants, states } = body.model;
  const path: string[] = [];
  let root = node;
  for (
    ;
    ts.isPropertyAccessExpression(root) && !project.named(root);
    root = unwrap(root.expression)
  ) {
    path.unshift(root.name.text);
    if (classify(project, body.model.typeAt(root.expression))?.kind !== "plain") return undefined;
  }
  const declaration = project.named(root);
  if (!declaration || !ts.isVariableDeclaration(declaration) || !isConst(declaration))
    return undefined;
  const initializer = declaration.initializer && unwrap(declaration.initializer);
  if (!topLevelStatement(declaration) || !initializer || !ts.isObjectLiteralExpression(initializer))
    return undefined;
  const kind = path.length > 0 && classify(project, body.model.typeAt(node))?.kind;
  const isFixed = path.every((key) => classes.writes.of(key).length === 0) && !isWritten(node);
  if (!isFixed || (kind !== "object" && kind !== "array" && kind !== "view") || constants.of(root))
    return undefined;
  return variablePlace(body, node, states.variable(node, declaration, path));
}

/** The static member that `node` names, as `Class.name` or in a static method as `this.name`. */
export function staticDeclaration(body: Body, node: ts.Expression): Member | undefined {
  const { project, classes } = body.model;
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const isThis = node.expression.kind === ts.SyntaxKind.ThisKeyword && !body.self;
  const owner = isThis ? ts.findAncestor(node, ts.isClassLike) : project.named(node.expression);
  if (!owner || !ts.isClassDeclaration(owner) || owner.getSourceFile().isDeclarationFile)
    return undefined;
  if (isThis && classes.hasSubclasses(owner)) {
    refuse(node, "use `this` in a static method of a class that is extended; name the class");
  }
  const members = project.symbolOf(node.name)?.declarations?.filter((each) => isStatic(each)) ?? [];
  const wanted = members.find(
    (each) => isField(each) || ((each as ts.MethodDeclaration).body && !ts.isSetAccessor(each)),
  );
  if (
    !wanted ||
    !ts.isSourceFile(wanted.parent.parent) ||
    (ts.isMethodDeclaration(wanted) && classes.writes.of(node.name.text).length > 0)
  ) {
    refuse(node, `use \`${node.getText()}\`; make it a function or a variable of the module`);
  }
  return wanted as Member;
}

export function staticMember(body: Body, node: ts.Expression): Place | undefined {
  const member = staticDeclaration(body, node);
  if (!member) return undefined;
  if (isField(member)) return variablePlace(body, node, body.model.states.variable(node, member));
  return accessorPlace(body, node, member, undefined);
}

/** What `super.name` means in the class that `node` is in. */
export function superDeclaration(
  body: Body,
  node: ts.Expression,
  isWrite: boolean = false,
): Member | undefined {
  if (!isMemberAccess(node) || node.expression.kind !== ts.SyntaxKind.SuperKeyword)
    return undefined;
  const { classes } = body.model;
  const [, parent] = classes.lineage(ownerOf(node));
  const member =
    parent &&
    body.self &&
    ts.isPropertyAccessExpression(node) &&
    classes.resolve(parent, node.name.text, isWrite);
  return member && !isField(member)
    ? member
    : refuse(node, "use this member of `super`; use it in interpreted code");
}

export function superMember(body: Body, node: ts.Expression): Place | undefined {
  const member = superDeclaration(body, node, isWritten(node));
  return member && accessorPlace(body, node, member, body.self as Instance);
}

function accessorPlace(
  body: Body,
  node: ts.Node,
  member: Member,
  self: Instance | undefined,
): Place {
  if (ts.isMethodDeclaration(member)) {
    refuse(
      node,
      `hold the method \`${nameOf(member)}\`; call it, if need be from an arrow function`,
    );
  }
  if (!ts.isSetAccessor(member)) {
    return readOnly(
      (signMatters) => callDeclaration(body, node, member, self, [], signMatters),
      "call a method",
    );
  }
  return {
    signMatters: true,
    read: () => refuse(node, "read and write this at once; do each in a statement of its own"),
    write: (_, value) => void callDeclaration(body, node, member, self, [value], false),
  };
}

/** What a name can mean for an object, each with the classes for which it does. */
export function targetsOf(
  body: Body,
  node: ts.Node,
  object: Instance,
  name: string,
  isWrite: boolean = false,
): Map<Member | undefined, ts.ClassDeclaration[]> {
  const { model } = body;
  const { classes, project } = model;
  noteStrangers(body, object.ancestry);
  // A private name belongs to the class that it is written in.
  const home = name.startsWith("#") ? ownerOf(project.declarationOf(node) ?? node) : undefined;
  const targets = new Map<Member | undefined, ts.ClassDeclaration[]>();
  for (const each of model.candidates(object.ancestry)) {
    const isForeign = home && !classes.extends(each, home);
    append(targets, isForeign ? undefined : classes.resolve(home ?? each, name, isWrite), each);
  }
  for (const [member, owners] of targets) {
    // A class that the build cannot see may give an abstract member its body.
    const declared = member ?? classes.declarations(owners[0], name)[0];
    body.found.meetsInterpreted ||= !member && !!declared;
    const rival = declared && classes.rivalOf(owners, declared);
    if (rival) {
      body.found.meetsInterpreted = true;
      refuse(
        node,
        `follow what ${project.portablePath(rival)}:${lineOf(rival)} puts in the place of \`${name}\`; ` +
          "override it in a top-level class, or rename one of them",
      );
    }
    if (
      member &&
      !isField(member) &&
      owners.some((each) => classes.lineage(each).some(isDecorated))
    ) {
      model.lockedMethods.add(member);
    }
  }
  return targets;
}

export function dispatch(
  body: Body,
  node: ts.Node,
  object: Instance,
  targets: ReadonlyMap<Member | undefined, readonly ts.ClassDeclaration[]>,
  use: (member: Member | undefined) => Value,
): Value {
  if (targets.size === 0) return failure(body, node);
  const cases = [...targets].map(
    ([member, owners]) =>
      [body.model.isAmong(`${object.code}->id`, owners), (): Value => use(member)] as const,
  );
  return lowerCases(body, node, cases, "dispatch");
}

export function failure(body: Body, node: ts.Node): Value {
  body.require("false", "PL_WRONG_TYPE", node);
  return NEVER;
}

/** The object as TypeScript has narrowed it at this place, as after `instanceof`. */
export function narrowedAt(body: Body, access: ts.Node, object: Instance): Instance {
  const { project } = body.model;
  const type = isMemberAccess(access) && classify(project, body.model.typeAt(access.expression));
  const isNarrower =
    type && type.kind === "object" && ancestryName(type.ancestry) !== ancestryName(object.ancestry);
  const isCertain =
    isNarrower &&
    body.model.classes.of(type.ancestry).length < body.model.classes.of(object.ancestry).length;
  return body.keep(isCertain ? narrowInstance(body, access, object, type.ancestry) : object);
}

export function instanceMember(body: Body, node: ts.Node, given: Instance, name: string): Place {
  const { model } = body;
  const object = narrowedAt(body, node, given);
  const placeOf = (member: Member): Place =>
    isField(member)
      ? variablePlace(body, node, model.states.field(node, member), object)
      : accessorPlace(body, node, member, object);
  const declared = isMemberAccess(node) && model.project.declarationOf(node);
  if (declared && declared.getSourceFile().isDeclarationFile) {
    refuse(node, `use \`${name}\`, which belongs to a built-in class; pass it in`);
  }
  return {
    signMatters: true,
    read: (signMatters) =>
      dispatch(body, node, object, targetsOf(body, node, object, name), (member) =>
        member ? placeOf(member).read(signMatters) : failure(body, node),
      ),
    write(at, given) {
      const targets = targetsOf(body, node, object, name, true);
      const value = targets.size > 1 ? body.keep(given) : given;
      body.inCopy("store", () =>
        dispatch(body, node, object, targets, (member) => {
          if (!member) return failure(body, node);
          placeOf(member).write(at, value);
          return UNDEFINED;
        }),
      );
    },
  };
}
