// A constructor may call native code before every field has its value. Only fields for which that
// can happen pay for a flag.

import ts from "typescript";
import { isAssignment, nameOf, operatorOf, walk } from "../syntax.ts";
import { isField, isStatic, ownerOf, type Field } from "./classes.ts";
import type { Model } from "./model.ts";

/** What constructing does for this class itself, in order. */
function stepsOf(owner: ts.ClassLikeDeclaration): ts.Node[] {
  const constructor = owner.members.filter(ts.isConstructorDeclaration).find((each) => each.body);
  return [
    ...(constructor?.parameters ?? []),
    ...owner.members.filter((each) => isField(each) && !isStatic(each) && each.initializer),
    ...(constructor?.body?.statements ?? []),
  ];
}

function assigns(step: ts.Node, field: Field): boolean {
  if (!ts.isExpressionStatement(step)) return step === field;
  const { expression } = step;
  if (!isAssignment(expression) || operatorOf(expression) !== "=") return false;
  return expression.left.getText() === `this.${nameOf(field)}`;
}

export function mayBeReadEarly({ project, classes }: Model, field: Field): boolean {
  if (project.isLibrary(field)) return false;
  const owner = ownerOf(field);
  /** Whether the step lets other code see the instance, or reads the field itself. */
  const exposes = (step: ts.Node): boolean => {
    let found = false;
    walk(step, (node) => {
      const { kind, parent } = node;
      if (kind === ts.SyntaxKind.SuperKeyword) found ||= !ts.isCallExpression(parent);
      if (kind !== ts.SyntaxKind.ThisKeyword) return;
      const name = ts.isPropertyAccessExpression(parent) ? parent.name.text : "";
      const [member] = classes.declarations(owner, name);
      const isStore = isAssignment(parent.parent) && parent.parent.left === parent;
      found ||= !member || !isField(member) || (member === field && !isStore);
    });
    return found;
  };
  const own = stepsOf(owner);
  const end = own.findIndex((step) => assigns(step, field));
  if (end < 0 || classes.hasUnknownBase(owner)) return true;
  const inherited = classes.lineage(owner).slice(1).flatMap(stepsOf);
  return [...inherited, ...own.slice(0, end + 1)].some(exposes);
}
