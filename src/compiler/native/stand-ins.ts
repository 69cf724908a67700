// What the program may pass in the place of an instance of a class that native code knows: object
// literals, proxies, and whatever gets past the type checker.

import ts from "typescript";
import type { Project } from "../project.ts";
import { nameOf, unwrap, walk } from "../syntax.ts";

const UNCHECKED = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Never;

export class StandIns {
  private readonly literals: ts.ObjectLiteralExpression[] = [];
  /** Of the user's code: each with the type that it passes for. */
  private readonly disguised: { readonly node: ts.Node; readonly type: ts.Type }[] = [];

  constructor(private readonly project: Project) {
    for (const file of project.files) {
      const isUsers = !project.isLibrary(file);
      walk(file, (node) => {
        if (ts.isObjectLiteralExpression(node)) this.literals.push(node);
        const type = isUsers && this.disguiseOf(node);
        if (type && !(type.flags & UNCHECKED))
          this.disguised.push({ node, type: type.getNonNullableType() });
      });
    }
  }

  private disguiseOf(node: ts.Node): ts.Type | undefined {
    const { checker } = this.project;
    if (ts.isNewExpression(node) && this.project.builtInName(node.expression) === "Proxy") {
      return checker.getTypeAtLocation(node);
    }
    if (ts.isAssertionExpression(node) && !ts.isConstTypeReference(node.type)) {
      const [from, to] = [unwrap(node), node].map((each) =>
        checker.getTypeAtLocation(each).getNonNullableType(),
      );
      // Between the library's own types a cast only says which of its classes an object has.
      const declaration = from.getSymbol()?.declarations?.[0];
      const isNamed =
        declaration &&
        (ts.isInterfaceDeclaration(declaration) || ts.isClassDeclaration(declaration));
      const isRelated =
        checker.isTypeAssignableTo(from, to) ||
        (isNamed && this.project.isLibrary(declaration) && checker.isTypeAssignableTo(to, from));
      if (!(to.flags & UNCHECKED)) return from.flags & UNCHECKED || !isRelated ? to : undefined;
    }
    const { parent } = node;
    const isPassed =
      parent &&
      (ts.isCallOrNewExpression(parent)
        ? parent.expression !== node
        : "initializer" in parent
          ? parent.initializer === node
          : ts.isReturnStatement(parent) ||
            (ts.isBinaryExpression(parent) && parent.right === node));
    const isUnchecked =
      isPassed && ts.isExpression(node) && checker.getTypeAtLocation(node).flags & UNCHECKED;
    return isUnchecked ? checker.getContextualType(node) : undefined;
  }

  /** @param names the members that `type` requires. */
  of(type: ts.Type, names: readonly string[]): ts.Node[] {
    const { checker } = this.project;
    const fits = (each: ts.Type): boolean => checker.isTypeAssignableTo(each, type);
    const mayBeWhole = ({ properties }: ts.ObjectLiteralExpression): boolean =>
      properties.some(ts.isSpreadAssignment) ||
      names.every((name) => properties.some((each) => nameOf(each) === name));
    if (names.length === 0) return [];
    return [
      ...this.literals.filter((each) => mayBeWhole(each) && fits(checker.getTypeAtLocation(each))),
      ...this.disguised
        .filter((each) => fits(each.type) && !(each.type.flags & UNCHECKED))
        .map(({ node }) => node),
    ];
  }
}
