// Follows fractions through the user's code, so that what they can reach is held as a double and all
// else as an integer. A wrong guess costs speed or a RangeError: the bridge still checks every value.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { append } from "../lists.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import {
  isAssignment,
  isMemberAccess,
  isReference,
  nameOf,
  operatorOf,
  unwrap,
  walk,
} from "../syntax.ts";
import { isField, ownerOf, type Classes } from "./classes.ts";
import { ELEMENTS, isArrayClass, markerOf } from "./types.ts";

/**
 * A declaration, or what the source does not tie to one: `.x` for every plain property of that name,
 * `f(0)` and `f()` for a parameter and the result of every method of that name.
 */
type Holder = ts.Node | string;

const FRACTION = "fraction";
/** An integer past 2^31. */
const LARGE = "large";
/** Elements of plain arrays, and all else that passes through built-ins and callbacks. */
const ITEMS = "items";
/** Properties whose names are computed. */
const ANY_PROPERTY = "any property";

/** What a computed name may read: all plain properties. */
export const ANY_NAME = "any name";

const WHOLE_MATH = /^(floor|ceil|round|trunc|sign|imul|clz32)$/;
const WHOLE_BUILT_INS =
  /^(length|size|byte(Length|Offset)|(last|find|findLast)?[iI]ndex(Of)?|push|charCodeAt|codePointAt|parseInt|get(Int|Uint)(8|16)|getInt32)$/;
const BITWISE = /^([&|^]|<<|>>)=?$/;
const COMPARISON = /^([<>]=?|[!=]==?|in|instanceof)$/;

export class Fractions {
  private readonly receivers = new Map<Holder, Holder[]>();
  /** The names that are used other than to call them. */
  private readonly values = new Set<string>();
  private readonly fractional: Set<Holder>;
  private readonly large: Set<Holder>;

  constructor(
    private readonly project: Project,
    private readonly constants: Constants,
    private readonly classes: Classes,
  ) {
    for (const file of project.userFiles) {
      walk(file, (node) => {
        const isCalled =
          ts.isCallExpression(node.parent ?? node) &&
          (node.parent as ts.CallExpression).expression === node;
        if (isReference(node) && !isCalled) this.values.add(node.text);
      });
    }
    for (const file of project.userFiles) {
      walk(file, (node) => {
        // A fault in build-time code is reported only if that code is used.
        try {
          this.note(node);
        } catch (error) {
          if (!(error instanceof SourceError)) throw error;
        }
      });
    }
    this.fractional = this.reachedFrom(FRACTION);
    this.large = this.reachedFrom(LARGE);
  }

  /** Whether a variable, a field or a parameter may be given a fraction. */
  reach(declaration: ts.Node): boolean {
    return this.fractional.has(declaration);
  }

  reachField(field: ts.Node): boolean {
    return this.fractional.has(this.fieldHolder(field));
  }

  /** Whether a plain object's property, or with no name a plain array's element, is always an int32. */
  isAlwaysSmall(name?: string): boolean {
    const holders =
      name === undefined ? [ITEMS] : [name === ANY_NAME ? name : `.${name}`, ANY_PROPERTY];
    return !holders.some((each) => this.fractional.has(each) || this.large.has(each));
  }

  private reachedFrom(source: Holder): Set<Holder> {
    const reached = new Set([source]);
    for (const holder of reached) this.receivers.get(holder)?.forEach((next) => reached.add(next));
    return reached;
  }

  private flow(sources: readonly Holder[], ...receivers: Holder[]): void {
    for (const source of sources)
      for (const each of receivers) append(this.receivers, source, each);
  }

  private fieldHolder(field: ts.Node): Holder {
    const root = this.classes.root(ownerOf(field));
    return `${root.getSourceFile().fileName} ${root.pos} ${nameOf(field)}`;
  }

  private note(node: ts.Node): void {
    const initial = (): Holder[] => this.sourcesOf((node as ts.VariableDeclaration).initializer);
    if (ts.isVariableDeclaration(node)) {
      this.flow(
        ts.isForOfStatement(node.parent.parent)
          ? this.itemsOf(node.parent.parent.expression)
          : initial(),
        node,
      );
    } else if (ts.isBindingElement(node)) {
      const key = node.propertyName ?? node.name;
      const isItem = ts.isArrayBindingPattern(node.parent);
      const part = isItem
        ? [ITEMS]
        : this.property(
            key.getText(),
            this.project.checker.getTypeAtLocation(node.parent).getProperty(key.getText())
              ?.valueDeclaration,
          );
      this.flow([...initial(), ...part], node);
    } else if (isField(node)) {
      this.noteFieldOrParameter(node, initial());
    } else if (isAssignment(node)) {
      this.flow(this.sourcesOf(node), ...this.targetsOf(node.left));
    } else if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node)) {
      const value = ts.isPropertyAssignment(node) ? node.initializer : node.name;
      const isComputed = ts.isComputedPropertyName(node.name);
      this.flow(this.sourcesOf(value), isComputed ? ANY_PROPERTY : `.${nameOf(node)}`, ANY_NAME);
    } else if (ts.isArrayLiteralExpression(node)) {
      for (const each of node.elements) this.flow(this.sourcesOf(each), ITEMS);
    } else if (ts.isReturnStatement(node) || ts.isYieldExpression(node)) {
      this.noteResult(ts.findAncestor(node, ts.isFunctionLike), node.expression);
    } else if (ts.isArrowFunction(node) && !ts.isBlock(node.body)) {
      this.noteResult(node, node.body);
    } else if (ts.isCallExpression(node) || ts.isNewExpression(node)) {
      this.noteCall(node);
    }
  }

  private noteFieldOrParameter(
    node: ts.PropertyDeclaration | ts.ParameterDeclaration,
    initial: Holder[],
  ): void {
    const code = node.parent;
    this.flow(initial, node);
    if (ts.isParameter(node) && ts.isFunctionLike(code)) {
      this.flow([`${nameOf(code)}(${code.parameters.indexOf(node)})`], node);
      if (ts.isSetAccessor(code)) this.flow([`.${nameOf(code)} =`], node);
      if (this.isPassedAround(code)) this.flow([ITEMS], node);
      if (!ts.isParameterPropertyDeclaration(node, code)) return;
    }
    const field = this.fieldHolder(node);
    this.flow([node, `.${nameOf(node)} =`, ANY_PROPERTY], field);
    this.flow([field], `.${nameOf(node)}`);
  }

  /** Whether code that does not name the function may call it. */
  private isPassedAround(code: ts.SignatureDeclaration): boolean {
    if (ts.isClassElement(code) || ts.isMethodDeclaration(code)) return false;
    const declaration = ts.isFunctionDeclaration(code) ? code : code.parent;
    if (!ts.isFunctionDeclaration(declaration) && !ts.isVariableDeclaration(declaration))
      return true;
    return this.values.has(nameOf(declaration));
  }

  private noteResult(code: ts.SignatureDeclaration | undefined, value?: ts.Expression): void {
    if (!code) return;
    const isDeferred =
      "asteriskToken" in code && (code.asteriskToken || /^(export )?async\b/.test(code.getText()));
    this.flow(
      this.sourcesOf(value),
      code,
      ts.isGetAccessor(code) ? `.${nameOf(code)}` : `${nameOf(code)}()`,
    );
    if (isDeferred || this.isPassedAround(code)) this.flow([code], ITEMS);
  }

  private noteCall(call: ts.CallExpression | ts.NewExpression): void {
    const { project } = this;
    const callee = unwrap(call.expression);
    const code = project.checker.getResolvedSignature(call)?.declaration;
    const name = ts.isPropertyAccessExpression(callee) ? callee.name.text : callee.getText();
    const owner = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
    const isBuiltIn = code?.getSourceFile().isDeclarationFile;
    if (project.builtInName(owner) === "JSON" && name === "parse")
      this.flow([FRACTION], ITEMS, ANY_PROPERTY);
    if (isBuiltIn && name === "fromEntries") this.flow([ITEMS], ANY_PROPERTY);
    if (isBuiltIn && /^(values|entries)$/.test(name)) this.flow([ANY_NAME], ITEMS);
    const keepsItsOwn =
      isBuiltIn &&
      (project.mathMember(callee) ||
        this.arrayClassOf(owner) ||
        isArrayClass(project.builtInName(owner)));
    call.arguments?.forEach((argument, i) => {
      if (ts.isFunctionLike(unwrap(argument))) {
        // The library and typed arrays hand their own values to a callback.
        const given = isBuiltIn
          ? this.itemsOf(owner)
          : code && project.isLibrary(code)
            ? [FRACTION]
            : [];
        return this.flow(given, ...(unwrap(argument) as ts.ArrowFunction).parameters);
      }
      if (
        keepsItsOwn ||
        (code && !isBuiltIn && project.isLibrary(code) && !ts.isMethodSignature(code))
      )
        return;
      const sources = this.sourcesOf(argument);
      if (isBuiltIn && this.arrayClassOf(argument)) sources.push(...this.itemsOf(argument));
      const isDirect = code && "body" in code && !ts.isSpreadElement(argument);
      if (isDirect && code.parameters[i]) this.flow(sources, code.parameters[i]);
      const isMethod = code && (ts.isMethodSignature(code) || ts.isMethodDeclaration(code));
      if (isMethod && !isBuiltIn && this.mayDispatch(code)) this.flow(sources, `${name}(${i})`);
      if (isBuiltIn || (!isMethod && !isDirect)) this.flow(sources, ITEMS);
      if (ts.isSpreadElement(argument)) this.flow(sources, ...(code?.parameters ?? []));
    });
  }

  private mayDispatch(method: ts.Node): boolean {
    return !ts.isClassDeclaration(method.parent) || this.classes.hasSubclasses(method.parent);
  }

  private targetsOf(expression: ts.Expression): Holder[] {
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

  private arrayClassOf(expression: ts.Expression): keyof typeof ELEMENTS | undefined {
    const name = this.project.checker.getTypeAtLocation(expression).getSymbol()?.name;
    return isArrayClass(name) ? name : undefined;
  }

  private itemsOf(container: ts.Expression): Holder[] {
    const name = this.arrayClassOf(container);
    if (!name) return [ITEMS];
    return !ELEMENTS[name].range ? [FRACTION] : name === "Uint32Array" ? [LARGE] : [];
  }

  private property(name: string, declaration: ts.Declaration | undefined): Holder[] {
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

  private sourcesOf(expression: ts.Expression | undefined): Holder[] {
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
