// Which expressions have a value that the build knows.

import ts from "typescript";
import type { Project } from "../project.ts";
import {
  findTag,
  hasModifier,
  isConst,
  isMemberAccess,
  isReadonly,
  isTransparent,
  isWritten,
  keyOf,
  nameOf,
  unwrap,
} from "../syntax.ts";
import { builtInCallee, callsUsersCode } from "./built-in-uses.ts";
import { Changes } from "./changes.ts";
import { obstacleIn } from "./literal.ts";
import { isObject, isTable, objectsIn, ownValue } from "./objects.ts";
import { attempt, operate } from "./operators.ts";
import { Sandbox } from "./sandbox.ts";
import { StaleError } from "./staleness.ts";

export { isObject };

export interface Constant {
  readonly value: unknown;
}

const GLOBAL_CONSTANTS = new Map<string | undefined, Constant>([
  ["undefined", { value: undefined }],
  ["NaN", { value: NaN }],
  ["Infinity", { value: Infinity }],
]);

const TABLE_PROPERTIES = new Set(["length", "byteLength", "BYTES_PER_ELEMENT"]);

function property(owner: unknown, key: string): Constant | undefined {
  const isOfTable = isTable(owner) && TABLE_PROPERTIES.has(key);
  const value: unknown = isOfTable
    ? Reflect.get(owner, key)
    : ownValue(Object(owner) as object, key);
  return value === undefined || typeof value === "function" ? undefined : { value };
}

export class Constants {
  readonly changes: Changes;
  readonly sandbox: Sandbox;
  private readonly known = new Map<ts.Node, Constant | undefined>();
  private readonly held = new Map<ts.Node, Constant | undefined>();

  constructor(private readonly project: Project) {
    this.changes = new Changes(project);
    this.sandbox = new Sandbox(project, this.changes);
  }

  /**
   * The value, if it is sure to be that whenever the program gets there.
   * @throws SourceError if build-time code that the expression calls fails.
   */
  of(expression: ts.Expression): Constant | undefined {
    const constant = this.asMade(expression);
    const node = unwrap(expression);
    const isKept = ts.isIdentifier(node) || isMemberAccess(node);
    return isKept && this.changes.within(constant?.value) ? undefined : constant;
  }

  /** As `of`, but an object may have changed since it was made. */
  asMade(expression: ts.Expression): Constant | undefined {
    return this.remembered(this.known, expression, () => this.compute(expression));
  }

  /** As `of`, but also runs ordinary functions, and says why if the value cannot be known. */
  require(expression: ts.Expression): unknown {
    const constant = this.of(expression);
    return constant ? constant.value : this.sandbox.evaluate(expression);
  }

  isComptimeCall(node: ts.Node): boolean {
    return this.project.isCallOf(node, "core/comptime.ts", "comptime");
  }

  private remembered(
    results: Map<ts.Node, Constant | undefined>,
    node: ts.Node,
    compute: () => Constant | undefined,
  ): Constant | undefined {
    if (!results.has(node)) {
      // Stands until the end, so that a cycle of constants is just not constant.
      results.set(node, undefined);
      try {
        results.set(node, compute());
      } catch (error) {
        results.delete(node);
        throw error;
      }
    }
    return results.get(node);
  }

  private primitive(expression: ts.Expression): Constant | undefined {
    const constant = this.asMade(expression);
    return constant && !isObject(constant.value) ? constant : undefined;
  }

  private compute(node: ts.Expression): Constant | undefined {
    if (isTransparent(node)) return this.asMade(node.expression);
    if (ts.isNumericLiteral(node)) return { value: Number(node.text) };
    if (ts.isBigIntLiteral(node)) return { value: BigInt(node.text.slice(0, -1)) };
    if (ts.isStringLiteralLike(node)) return { value: node.text };
    if (node.kind === ts.SyntaxKind.TrueKeyword) return { value: true };
    if (node.kind === ts.SyntaxKind.FalseKeyword) return { value: false };
    if (node.kind === ts.SyntaxKind.NullKeyword) return { value: null };
    if (ts.isIdentifier(node) || isMemberAccess(node)) return this.reference(node);
    if (ts.isCallExpression(node)) return this.call(node);
    if (ts.isObjectLiteralExpression(node)) return this.objectLiteral(node);
    if (ts.isArrayLiteralExpression(node)) {
      const values = this.all(node.elements);
      return values && { value: values };
    }
    if (ts.isConditionalExpression(node)) {
      const condition = this.of(node.condition);
      return condition && this.of(condition.value ? node.whenTrue : node.whenFalse);
    }
    return operate(node, (operand) => this.primitive(operand));
  }

  private all(expressions: readonly ts.Expression[]): unknown[] | undefined {
    const values: unknown[] = [];
    for (const expression of expressions) {
      const constant = this.of(expression);
      if (!constant) return undefined;
      values.push(constant.value);
    }
    return values;
  }

  private reference(node: ts.Expression): Constant | undefined {
    const builtIn = GLOBAL_CONSTANTS.get(this.project.builtInName(node));
    if (builtIn) return builtIn;
    const declaration = this.project.named(node);
    if (declaration && ts.isEnumMember(declaration)) {
      const value = this.project.checker.getConstantValue(declaration);
      return value === undefined ? undefined : { value };
    }
    if (declaration)
      return this.remembered(this.held, declaration, () => this.variable(declaration));
    return isMemberAccess(node) && !isWritten(node) ? this.member(node) : undefined;
  }

  private variable(declaration: ts.Declaration): Constant | undefined {
    if (ts.isBindingElement(declaration)) {
      const key = keyOf(declaration);
      const whole = this.variable(declaration.parent.parent)?.value;
      return key !== undefined && isObject(whole) ? this.propertyOf(whole, key) : undefined;
    }
    if (!ts.isVariableDeclaration(declaration) || !isConst(declaration)) return undefined;
    const constant = declaration.initializer && this.lasting(declaration.initializer);
    const namespace = declaration.parent.parent.parent.parent;
    const isProperty =
      namespace &&
      ts.isModuleDeclaration(namespace) &&
      ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Export;
    return isProperty && this.isReassigned(namespace, declaration) ? undefined : constant;
  }

  /** The value of an initializer that is meant to stay, followed from there through the program. */
  private lasting(initializer: ts.Expression): Constant | undefined {
    const constant = this.asMade(initializer) ?? this.frozen(unwrap(initializer));
    if (!constant || !isObject(constant.value)) return constant;
    if (!this.isReadOnly(initializer) || obstacleIn(constant.value)) return undefined;
    this.changes.watch(initializer, constant.value);
    return constant;
  }

  private frozen(call: ts.Expression): Constant | undefined {
    if (!ts.isCallExpression(call) || builtInCallee(this.project, call) !== "Object.freeze")
      return undefined;
    const argument = call.arguments[0] && unwrap(call.arguments[0]);
    const constant = argument && this.of(argument);
    // An object that has a name may be changed before it is frozen.
    if (
      constant &&
      (ts.isObjectLiteralExpression(argument) || ts.isArrayLiteralExpression(argument))
    ) {
      Object.freeze(constant.value);
    }
    return constant;
  }

  /** `const` does not say that an object is meant to stay; `as const` and build-time calls do. */
  private isReadOnly(node: ts.Expression): boolean {
    if (ts.isAssertionExpression(node) && ts.isConstTypeReference(node.type)) return true;
    if (isTransparent(node)) return this.isReadOnly(node.expression);
    return ts.isCallExpression(node) || ts.isIdentifier(node) || isMemberAccess(node);
  }

  private propertyOf(owner: unknown, key: string): Constant | undefined {
    // No write changes the size of a table.
    const isFixed = !isObject(owner) || (isTable(owner) && TABLE_PROPERTIES.has(key));
    return isFixed || !this.changes.of(owner) ? property(owner, key) : undefined;
  }

  private member(
    node: ts.PropertyAccessExpression | ts.ElementAccessExpression,
  ): Constant | undefined {
    const named = this.project.named(node.expression);
    if (named && ts.isClassDeclaration(named)) return this.staticField(named, node);
    const builtIn = this.project.builtInName(node.expression);
    const isBuiltIn = builtIn === "Math" || builtIn === "Number";
    const owner = isBuiltIn ? globalThis[builtIn] : this.asMade(node.expression)?.value;
    if (owner === undefined || owner === null) return undefined;
    const key = ts.isPropertyAccessExpression(node)
      ? { value: node.name.text }
      : this.primitive(node.argumentExpression);
    const constant = key && this.propertyOf(owner, String(key.value));
    return isBuiltIn && typeof constant?.value !== "number" ? undefined : constant;
  }

  private staticField(named: ts.ClassDeclaration, node: ts.Expression): Constant | undefined {
    const field = this.project.declarationOf(node);
    if (!field || !ts.isPropertyDeclaration(field) || !isReadonly(field)) return undefined;
    // A decorator can put another class or value in the place of the one that is written.
    if ([named, field.parent, field].some((each) => ts.getDecorators(each))) return undefined;
    return this.remembered(this.held, field, () => {
      if (this.mayBeReadEarly(field)) return undefined;
      const constant = field.initializer && this.lasting(field.initializer);
      return constant && !this.isReassigned(field.parent, field) ? constant : undefined;
    });
  }

  /** Code that runs for an earlier static member finds this one undefined. */
  private mayBeReadEarly(field: ts.PropertyDeclaration): boolean {
    return (
      !this.project.isLibrary(field) &&
      field.parent.members.some((member) => {
        if (member.pos >= field.pos) return false;
        if (ts.isClassStaticBlockDeclaration(member)) return true;
        const value =
          ts.isPropertyDeclaration(member) &&
          hasModifier(member, ts.SyntaxKind.StaticKeyword) &&
          member.initializer;
        return !!value && callsUsersCode(this.project, value) && !this.asMade(value);
      })
    );
  }

  /** To the running program, a static field or an export of a namespace is just a property. */
  private isReassigned(
    owner: ts.ClassLikeDeclaration | ts.ModuleDeclaration,
    member: ts.Declaration,
  ): boolean {
    const declaration = (owner.name && this.project.declarationOf(owner.name)) ?? owner;
    return this.changes.ofMember(declaration, nameOf(member)) !== undefined;
  }

  private call(node: ts.CallExpression): Constant | undefined {
    if (this.isComptimeCall(node)) return this.result(this.sandbox.evaluate(node));
    const math = this.project.mathMember(node.expression);
    if (math !== undefined) return this.math(node, math);

    const callee = this.project.named(node.expression);
    const args = callee && findTag(callee, "comptime") && this.all(node.arguments);
    if (!args) return undefined;
    // The user's function gets its objects from its own realm, each the one that its name gives.
    const canPass = this.project.isLibrary(callee) || !args.some(isObject);
    try {
      return this.result(
        canPass ? this.sandbox.call(node, callee, args) : this.sandbox.evaluate(node),
      );
    } catch (error) {
      if (!(error instanceof StaleError)) throw error;
      return void this.project.problems.warn(
        node,
        `this call is left to run time, because ${error.message}`,
      );
    }
  }

  private result(value: unknown): Constant {
    this.changes.markReadOnly([...objectsIn(value)].filter((each) => !this.sandbox.homeOf(each)));
    return { value };
  }

  private math(call: ts.CallExpression, name: string): Constant | undefined {
    const compute = ownValue(Math, name) as ((...args: unknown[]) => number) | undefined;
    const isPatched = !this.project.isLibrary(call) && this.changes.writes.patchOf("Math", name);
    const args = compute && name !== "random" && !isPatched && this.all(call.arguments);
    return args && !args.some(isObject) ? attempt(() => compute(...args)) : undefined;
  }

  private objectLiteral(node: ts.ObjectLiteralExpression): Constant | undefined {
    const entries: [string, unknown][] = [];
    for (const property of node.properties) {
      const isShorthand = ts.isShorthandPropertyAssignment(property);
      if (!isShorthand && !ts.isPropertyAssignment(property)) return undefined;
      if (ts.isComputedPropertyName(property.name) || property.name.text === "__proto__") {
        return undefined;
      }
      const constant = this.of(isShorthand ? property.name : unwrap(property.initializer));
      if (!constant) return undefined;
      entries.push([property.name.text, constant.value]);
    }
    return { value: Object.fromEntries(entries) };
  }
}
