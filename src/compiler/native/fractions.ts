// Follows fractions through the user's code, so that what they can reach is held as a double and all
// else as an integer. A wrong guess costs speed or a RangeError: the bridge still checks every value.

import ts from "typescript";
import type { Constants } from "../constants/constants.ts";
import { append } from "../lists.ts";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import { isAssignment, isReference, nameOf, operatorOf, unwrap, walk } from "../syntax.ts";
import { isField, type Classes } from "./classes.ts";
import {
  ANY_NAME,
  ANY_PROPERTY,
  FRACTION,
  ITEMS,
  LARGE,
  NumberSources,
  type Holder,
} from "./number-sources.ts";
import { isArrayClass } from "./types.ts";

export class Fractions {
  private readonly sources: NumberSources;
  private readonly receivers = new Map<Holder, Holder[]>();
  /** The names that are used other than to call them. */
  private readonly values = new Set<string>();
  private readonly fractional: Set<Holder>;
  private readonly large: Set<Holder>;

  constructor(
    private readonly project: Project,
    constants: Constants,
    classes: Classes,
  ) {
    this.sources = new NumberSources(project, constants, classes);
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
    return this.fractional.has(this.sources.fieldHolder(field));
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

  private note(node: ts.Node): void {
    const initial = (): Holder[] =>
      this.sources.sourcesOf((node as ts.VariableDeclaration).initializer);
    if (ts.isVariableDeclaration(node)) {
      this.flow(
        ts.isForOfStatement(node.parent.parent)
          ? this.sources.itemsOf(node.parent.parent.expression)
          : initial(),
        node,
      );
    } else if (ts.isBindingElement(node)) {
      const key = node.propertyName ?? node.name;
      const isItem = ts.isArrayBindingPattern(node.parent);
      const part = isItem
        ? [ITEMS]
        : this.sources.property(
            key.getText(),
            this.project.checker.getTypeAtLocation(node.parent).getProperty(key.getText())
              ?.valueDeclaration,
          );
      this.flow([...initial(), ...part], node);
    } else if (isField(node)) {
      this.noteFieldOrParameter(node, initial());
    } else if (isAssignment(node)) {
      const targets = this.sources.targetsOf(node.left);
      this.flow(this.sources.sourcesOf(node), ...targets);
      // A running total in a plain object may pass 32 bits.
      const isTotal = /^[+-]=$/.test(operatorOf(node)) && !ts.isLiteralExpression(node.right);
      const name = ts.isPropertyAccessExpression(node.left) && `.${node.left.name.text}`;
      if (isTotal && name && targets.includes(name)) this.flow([LARGE], name);
    } else if (ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node)) {
      const value = ts.isPropertyAssignment(node) ? node.initializer : node.name;
      const isComputed = ts.isComputedPropertyName(node.name);
      this.flow(
        this.sources.sourcesOf(value),
        isComputed ? ANY_PROPERTY : `.${nameOf(node)}`,
        ANY_NAME,
      );
    } else if (ts.isArrayLiteralExpression(node)) {
      for (const each of node.elements) this.flow(this.sources.sourcesOf(each), ITEMS);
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
    const field = this.sources.fieldHolder(node);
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
      this.sources.sourcesOf(value),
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
        this.sources.arrayClassOf(owner) ||
        isArrayClass(project.builtInName(owner)));
    call.arguments?.forEach((argument, i) => {
      if (ts.isFunctionLike(unwrap(argument))) {
        // The library and typed arrays hand their own values to a callback.
        const given = isBuiltIn
          ? this.sources.itemsOf(owner)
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
      const sources = this.sources.sourcesOf(argument);
      if (isBuiltIn && this.sources.arrayClassOf(argument))
        sources.push(...this.sources.itemsOf(argument));
      const isDirect = code && "body" in code && !ts.isSpreadElement(argument);
      if (isDirect && code.parameters[i]) this.flow(sources, code.parameters[i]);
      const isMethod = code && (ts.isMethodSignature(code) || ts.isMethodDeclaration(code));
      if (isMethod && !isBuiltIn && this.sources.mayDispatch(code))
        this.flow(sources, `${name}(${i})`);
      if (isBuiltIn || (!isMethod && !isDirect)) this.flow(sources, ITEMS);
      if (ts.isSpreadElement(argument)) this.flow(sources, ...(code?.parameters ?? []));
    });
  }
}
