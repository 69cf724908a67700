// Which expressions have a value that the build knows.

import ts from "typescript";
import { SourceError } from "../problems.ts";
import type { Project } from "../project.ts";
import {
  findTag,
  isConst,
  isMemberAccess,
  isReadonly,
  isTransparent,
  isWritten,
  keyOf,
  operatorOf,
  unwrap,
} from "../syntax.ts";
import { BINARY, SHORT_CIRCUITS, UNARY } from "./operators.ts";
import { Sandbox } from "./sandbox.ts";

export interface Constant {
  readonly value: unknown;
}

const GLOBAL_CONSTANTS = new Map<string | undefined, Constant>([
  ["undefined", { value: undefined }],
  ["NaN", { value: NaN }],
  ["Infinity", { value: Infinity }],
]);

export function isObject(value: unknown): value is object {
  return (typeof value === "object" && value !== null) || typeof value === "function";
}

function property(owner: unknown, key: string): Constant | undefined {
  const value = (owner as Record<string, unknown>)[key];
  return value === undefined || typeof value === "function" ? undefined : { value };
}

export class Constants {
  readonly sandbox: Sandbox;
  private readonly known = new Map<ts.Node, Constant | undefined>();

  constructor(private readonly project: Project) {
    this.sandbox = new Sandbox(project);
  }

  /** @throws SourceError if build-time code that the expression calls fails. */
  of(expression: ts.Expression): Constant | undefined {
    if (!this.known.has(expression)) {
      // Stands until the end, so that a cycle of constants is just not constant.
      this.known.set(expression, undefined);
      try {
        this.known.set(expression, this.compute(expression));
      } catch (error) {
        this.known.delete(expression);
        throw error;
      }
    }
    return this.known.get(expression);
  }

  /** As `of`, but also runs ordinary functions, and says why if the value cannot be known. */
  require(expression: ts.Expression): unknown {
    const constant = this.of(expression);
    return constant ? constant.value : this.sandbox.evaluate(expression);
  }

  isComptimeCall(node: ts.Node): boolean {
    return this.project.isCallOf(node, "core/comptime.ts", "comptime");
  }

  private primitive(expression: ts.Expression): Constant | undefined {
    const constant = this.of(expression);
    return constant && !isObject(constant.value) ? constant : undefined;
  }

  private compute(node: ts.Expression): Constant | undefined {
    if (isTransparent(node)) return this.of(node.expression);
    if (ts.isNumericLiteral(node)) return { value: Number(node.text) };
    if (ts.isBigIntLiteral(node)) return { value: BigInt(node.text.slice(0, -1)) };
    if (ts.isStringLiteralLike(node)) return { value: node.text };
    if (node.kind === ts.SyntaxKind.TrueKeyword) return { value: true };
    if (node.kind === ts.SyntaxKind.FalseKeyword) return { value: false };
    if (node.kind === ts.SyntaxKind.NullKeyword) return { value: null };
    if (ts.isIdentifier(node) || isMemberAccess(node)) return this.reference(node);
    if (ts.isCallExpression(node)) return this.call(node);
    if (ts.isBinaryExpression(node)) return this.binary(node);
    if (ts.isTemplateExpression(node)) return this.template(node);
    if (ts.isObjectLiteralExpression(node)) return this.objectLiteral(node);
    if (ts.isArrayLiteralExpression(node)) {
      const values = this.all(node.elements);
      return values && { value: values };
    }
    if (ts.isPrefixUnaryExpression(node)) {
      const operate = UNARY[operatorOf(node)];
      const operand = operate && this.primitive(node.operand);
      return operand && { value: operate(operand.value as number) };
    }
    if (ts.isConditionalExpression(node)) {
      const condition = this.of(node.condition);
      return condition && this.of(condition.value ? node.whenTrue : node.whenFalse);
    }
    return undefined;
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
    if (declaration) return this.variable(declaration);
    return isMemberAccess(node) && !isWritten(node) ? this.member(node) : undefined;
  }

  private variable(declaration: ts.Declaration): Constant | undefined {
    if (ts.isBindingElement(declaration)) {
      const key = keyOf(declaration);
      const whole = this.variable(declaration.parent.parent)?.value;
      return key !== undefined && isObject(whole) ? property(whole, key) : undefined;
    }
    if (!ts.isVariableDeclaration(declaration) || !isConst(declaration)) return undefined;
    return declaration.initializer && this.lasting(declaration.initializer);
  }

  /** The value of an initializer, if it is still that at every later use. */
  private lasting(initializer: ts.Expression): Constant | undefined {
    const constant = this.of(initializer);
    if (!constant) return this.frozen(unwrap(initializer));
    return !isObject(constant.value) || this.isReadOnly(initializer) ? constant : undefined;
  }

  /** `Object.freeze` is shallow, so it counts only for an object that holds no other. */
  private frozen(call: ts.Expression): Constant | undefined {
    if (!ts.isCallExpression(call) || !ts.isPropertyAccessExpression(call.expression)) {
      return undefined;
    }
    const { expression: owner, name } = call.expression;
    if (name.text !== "freeze" || this.project.builtInName(owner) !== "Object") return undefined;
    const constant = call.arguments[0] && this.of(call.arguments[0]);
    return Object.values(Object(constant?.value)).some(isObject) ? undefined : constant;
  }

  /** `const` does not stop an object from changing; `as const` and build-time calls promise it. */
  private isReadOnly(node: ts.Expression): boolean {
    if (ts.isAssertionExpression(node) && ts.isConstTypeReference(node.type)) return true;
    if (isTransparent(node)) return this.isReadOnly(node.expression);
    return ts.isCallExpression(node) || ts.isIdentifier(node) || isMemberAccess(node);
  }

  private member(
    node: ts.PropertyAccessExpression | ts.ElementAccessExpression,
  ): Constant | undefined {
    const named = this.project.named(node.expression);
    if (named && ts.isClassDeclaration(named)) return this.staticField(node);
    const builtIn = this.project.builtInName(node.expression);
    const owner =
      builtIn === "Math" || builtIn === "Number"
        ? globalThis[builtIn]
        : this.of(node.expression)?.value;
    if (owner === undefined || owner === null) return undefined;
    const key = ts.isPropertyAccessExpression(node)
      ? { value: node.name.text }
      : this.primitive(node.argumentExpression);
    return key && property(owner, String(key.value));
  }

  private staticField(node: ts.Expression): Constant | undefined {
    const field = this.project.declarationOf(node);
    if (!field || !ts.isPropertyDeclaration(field) || !field.initializer) return undefined;
    return isReadonly(field) && !isWritten(node) ? this.lasting(field.initializer) : undefined;
  }

  private call(node: ts.CallExpression): Constant | undefined {
    if (this.isComptimeCall(node)) return { value: this.sandbox.evaluate(node) };

    const math = this.project.mathMember(node.expression);
    if (math !== undefined) {
      const args = math === "random" ? undefined : this.all(node.arguments);
      const operate = Math[math as "max"];
      return args && { value: operate(...(args as number[])) };
    }

    const callee = this.project.named(node.expression);
    if (!callee || !findTag(callee, "comptime")) return undefined;
    const args = this.all(node.arguments);
    return args && { value: this.sandbox.call(node, callee, args) };
  }

  private binary(node: ts.BinaryExpression): Constant | undefined {
    const operator = operatorOf(node);
    const isDecided = SHORT_CIRCUITS[operator];
    const operate = BINARY[operator];
    const left = (isDecided ?? operate) && this.primitive(node.left);
    if (!left) return undefined;
    if (isDecided) return isDecided(left.value) ? left : this.primitive(node.right);
    const right = this.primitive(node.right);
    try {
      return right && { value: operate?.(left.value as number, right.value as number) };
    } catch (error) {
      throw new SourceError(node, `this always throws: ${String(error)}`);
    }
  }

  private template(node: ts.TemplateExpression): Constant | undefined {
    let text = node.head.text;
    for (const span of node.templateSpans) {
      const part = this.primitive(span.expression);
      if (!part) return undefined;
      text += String(part.value) + span.literal.text;
    }
    return { value: text };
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
