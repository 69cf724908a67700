// The members of classes. A member is bound at build time where all the classes that an
// object can be of agree on it, and is otherwise chosen by the object's class.

import ts from "typescript";
import { append } from "../../lists.ts";
import { isMemberAccess, isWritten, lineOf, nameOf } from "../../syntax.ts";
import { refuse } from "../check.ts";
import { isDecorated, isField, isStatic, ownerOf, type Member } from "../classes.ts";
import { ancestryName, classify } from "../types.ts";
import type { Body } from "./body.ts";
import { lowerCases } from "./branches.ts";
import { callDeclaration } from "./calls.ts";
import { readOnly, type Place } from "./places.ts";
import { narrowInstance } from "./storage.ts";
import { noteStrangers, variablePlace } from "./variables.ts";
import { NEVER, UNDEFINED, type Instance, type Value } from "./values.ts";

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
  if (body.model.classes.of(object.ancestry).length <= 1) return body.keep(object);
  const type = isMemberAccess(access) && classify(body.model, body.model.typeAt(access.expression));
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
  const isUnknown = model.classes
    .of(object.ancestry)
    .some((each) => model.classes.declarations(each, name).length === 0);
  const declared = isUnknown && isMemberAccess(node) && model.project.declarationOf(node);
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
