// Where the number in an expression can come from, for fractions.ts to follow.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import type { Project } from "../project.ts";
import { isMemberAccess, nameOf, operatorOf, unwrap } from "../syntax.ts";
import { isField, ownerOf, type Classes } from "./classes.ts";
import { ELEMENTS, isArrayClass, markerOf } from "./types.ts";

/**
 * A declaration, or what the source does not tie to one: `.x` for every plain property of that name,
 * `f(0)` and `f()` for a parameter and the result of every method of that name.
 */
export type Holder = ts.Node | string;

export const FRACTION = "fraction";
/** An integer past 2^31. */
export const LARGE = "large";
/** Elements of plain arrays, and all else that passes through built-ins and callbacks. */
export const ITEMS = "items";
/** Properties whose names are computed. */
export const ANY_PROPERTY = "any property";

/** What a computed name may read: all plain properties. */
export const ANY_NAME = "any name";

const WHOLE_MATH = /^(floor|ceil|round|trunc|sign|imul|clz32)$/;
const WHOLE_BUILT_INS =
  /^(length|size|byte(Length|Offset)|(last|find|findLast)?[iI]ndex(Of)?|push|charCodeAt|codePointAt|parseInt|get(Int|Uint)(8|16)|getInt32)$/;
const BITWISE = /^([&|^]|<<|>>)=?$/;
const COMPARISON = /^([<>]=?|[!=]==?|in|instanceof)$/;

export class NumberSources {
  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
    private readonly classes: Classes,
  ) {}

  fieldHolder(field: ts.Node): Holder {
    const root = this.classes.root(ownerOf(field));
    return `${root.getSourceFile().fileName} ${root.pos} ${nameOf(field)}`;
  }

  mayDispatch(method: ts.Node): boolean {
    return !ts.isClassDeclaration(method.parent) || this.classes.hasSubclasses(method.parent);
  }

  targetsOf(expression: ts.Expression): Holder[] {
    const node = unwrap(expression);
    if (ts.isArrayLiteralExpression(node))
      return node.elements.flatMap((each) => this.targetsOf(each));
    if (ts.isElementAccessExpression(node)) {
      if (this.arrayClassOf(node.expression)) return [];
      const isIndexed = this.project.checker
        .getTypeAtLocation(node.expression)
        .getNumberIndexType();
      return isIndexed ? [ITEMS] : [ANY_PROPERTY];
    }
    const declaration = this.project.declarationOf(node);
    if (!ts.isPropertyAccessExpression(node)) return declaration ? [declaration] : [];
    if (declaration && isField(declaration)) return [this.fieldHolder(declaration)];
    return [`.${node.name.text}`, `.${node.name.text} =`, ANY_NAME];
  }

  arrayClassOf(expression: ts.Expression): keyof typeof ELEMENTS | undefined {
    const name = this.project.checker.getTypeAtLocation(expression).getSymbol()?.name;
    return isArrayClass(name) ? name : undefined;
  }

  itemsOf(container: ts.Expression): Holder[] {
    const name = this.arrayClassOf(container);
    if (!name) return [ITEMS];
    return !ELEMENTS[name].range ? [FRACTION] : name === "Uint32Array" ? [LARGE] : [];
  }

  property(name: string, declaration: ts.Declaration | undefined): Holder[] {
    if (declaration?.getSourceFile().isDeclarationFile)
      return WHOLE_BUILT_INS.test(name) ? [] : [FRACTION];
    if (declaration && this.project.isLibrary(declaration)) return this.fromLibrary(declaration);
    return declaration && isField(declaration)
      ? [this.fieldHolder(declaration)]
      : [`.${name}`, ANY_PROPERTY];
  }

  /** The library's code is not followed: a number from it is whole if it says so, or counts bytes. */
  private fromLibrary(declaration: ts.Declaration & { readonly type?: ts.Node }): Holder[] {
    const marker = markerOf(this.project, declaration.type);
    if (marker === "Uint32" || marker === "Int53") return [LARGE];
    const isWhole = /^(size|free|shift|read|write|getField|toField)$/.test(nameOf(declaration));
    return isWhole || (!marker && /@(native|intrinsic)\b/.test(declaration.getFullText()))
      ? []
      : [FRACTION];
  }

  sourcesOf(expression: ts.Expression | undefined): Holder[] {
    if (!expression) return [];
    const node = unwrap(expression);
    const both = (a: ts.Expression, b: ts.Expression): Holder[] => [
      ...this.sourcesOf(a),
      ...this.sourcesOf(b),
    ];
    if (ts.isSpreadElement(node)) return this.itemsOf(node.expression);
    if (ts.isArrayLiteralExpression(node))
      return node.elements.flatMap((each) => this.sourcesOf(each));
    if (!mayBeNumber(this.project.checker.getTypeAtLocation(node))) return [];
    const constant = this.constants.of(node)?.value;
    if (typeof constant === "number") {
      return !Number.isSafeInteger(constant)
        ? [FRACTION]
        : constant === (constant | 0)
          ? []
          : [LARGE];
    }
    if (ts.isConditionalExpression(node)) return both(node.whenTrue, node.whenFalse);
    if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
      if (node.operator === ts.SyntaxKind.TildeToken) return [];
      return mayBeNumber(this.project.checker.getTypeAtLocation(node.operand))
        ? this.sourcesOf(node.operand)
        : [FRACTION];
    }
    if (ts.isBinaryExpression(node)) {
      const operator = operatorOf(node);
      if (BITWISE.test(operator) || COMPARISON.test(operator)) return [];
      if (operator.startsWith(">>>")) return [LARGE];
      if (operator.startsWith("/")) return [FRACTION];
      return operator === "=" ? this.sourcesOf(node.right) : both(node.left, node.right);
    }
    if (ts.isElementAccessExpression(node)) {
      return this.arrayClassOf(node.expression)
        ? this.itemsOf(node.expression)
        : [
            ITEMS,
            ...(this.project.checker.getTypeAtLocation(node.expression).getNumberIndexType()
              ? []
              : [ANY_NAME]),
          ];
    }
    if (ts.isCallExpression(node)) return this.resultOf(node);
    const declaration = this.project.declarationOf(node);
    if (isMemberAccess(node) && !this.project.named(node))
      return this.property((node as ts.PropertyAccessExpression).name.text, declaration);
    return declaration ? [declaration] : [ITEMS];
  }

  private resultOf(call: ts.CallExpression): Holder[] {
    const { project } = this;
    const given = (): Holder[] => call.arguments.flatMap((each) => this.sourcesOf(each));
    const math = project.mathMember(call.expression);
    if (math)
      return WHOLE_MATH.test(math) ? [] : /^(min|max|abs)$/.test(math) ? given() : [FRACTION];
    const code = project.checker.getResolvedSignature(call)?.declaration;
    if (!code) return [FRACTION];
    const name = nameOf(code);
    if (code.getSourceFile().isDeclarationFile) {
      const callee = unwrap(call.expression);
      if (WHOLE_BUILT_INS.test(name)) return [];
      if (name === "getUint32") return [LARGE];
      const isItem =
        isMemberAccess(callee) && /^(at|pop|shift|get|find(Last)?|reduce(Right)?)$/.test(name);
      return isItem ? [ITEMS, ...this.itemsOf(callee.expression)] : [FRACTION];
    }
    if (project.isLibrary(code)) return this.fromLibrary(code);
    const isMethod = ts.isMethodSignature(code) || ts.isMethodDeclaration(code);
    return isMethod && this.mayDispatch(code) ? [`${name}()`] : "body" in code ? [code] : [ITEMS];
  }
}

function mayBeNumber(type: ts.Type): boolean {
  if (type.isUnionOrIntersection()) return type.types.some(mayBeNumber);
  const { Any, Unknown, TypeParameter, Number, NumberLiteral, EnumLike } = ts.TypeFlags;
  return (
    !(type.flags & EnumLike) &&
    (type.flags & (Any | Unknown | TypeParameter | Number | NumberLiteral)) !== 0
  );
}
