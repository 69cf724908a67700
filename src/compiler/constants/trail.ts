// Follows objects through the program: into variables, parameters, callbacks and other objects.
// Each use either only reads an object, changes it, or loses its trail.

import ts from "typescript";
import { append } from "../lists.ts";
import type { Project } from "../project.ts";
import {
  hasModifier,
  isAssignment,
  isMemberAccess,
  isTransparent,
  isWritten,
  keyOf,
  literalKey,
  nameOf,
  operatorOf,
  withWrappers,
} from "../syntax.ts";
import { followArgument, followMethod, followResult } from "./call-trail.ts";
import type { Holders } from "./holders.ts";
import {
  childrenOf,
  isObject,
  itemsOf,
  lineageOf,
  objectsIn,
  ownValue,
  storageOf,
} from "./objects.ts";

/** A recursive function could wrap an object without end. */
const MAX_WRAPPING = 4;
const PASSES_ON = /^(&&|\|\||\?\?)=?$/;

/** A place past which `value`, and all that is in it, cannot be followed. */
export interface Loss {
  readonly at: ts.Node;
  readonly value: unknown;
}

export class Trail {
  /** By `storageOf` an object: a use that changes it, and one past which it cannot be followed. */
  readonly changes = new Map<object, ts.Node>();
  readonly losses = new Map<object, Loss[]>();
  /** Objects that are compared with others, and buffers that are reached through a view. */
  readonly identified = new Set<object>();

  private readonly pending: (() => void)[] = [];
  private readonly seen = new Map<ts.Node, Set<object>>();
  /** Stand-ins for the containers that the running program makes, with how deep they nest. */
  private readonly wrappers = new Map<object, number>();
  private readonly parts = new Set<object>();

  constructor(
    readonly project: Project,
    readonly holders: Holders,
  ) {}

  /** Takes the steps that `start` asks for, and all that they lead to. */
  run(start: () => void): void {
    start();
    for (let step; (step = this.pending.pop());) step();
  }

  /** `expression` can give `value`. */
  follow(expression: ts.Node, value: unknown): void {
    this.once(expression, value, (object) => this.use(expression, object));
  }

  /** `declaration` can hold `value`. */
  hold(declaration: ts.Declaration, value: unknown): void {
    this.once(declaration, value, (object) => {
      for (const use of this.holders.expressionsFor(declaration)) this.follow(use, object);
      for (const { module, name } of this.holders.exportersOf(declaration)) {
        // Most modules are never used as objects.
        const isUsed =
          this.holders.expressionsFor(module).length + this.holders.exportersOf(module).length > 0;
        if (isUsed) this.hold(module, this.wrap(declaration, { [name]: object }));
      }
    });
  }

  /** Gives `value` to a variable, a parameter or a pattern of them. */
  bind(
    declaration: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement,
    value: unknown,
  ): void {
    const { name } = declaration;
    if (!isObject(value)) return;
    if (ts.isParameterPropertyDeclaration(declaration, declaration.parent))
      this.lose(declaration, value);
    if (ts.isIdentifier(name))
      return this.hold(this.project.declarationOf(name) ?? declaration, value);
    for (const element of name.elements) {
      if (ts.isOmittedExpression(element)) continue;
      const isList = ts.isArrayBindingPattern(name);
      if (element.dotDotDotToken) {
        this.bind(element, this.wrap(element, isList ? itemsOf(value) : { ...value }));
      } else {
        const key = isList && !Array.isArray(value) ? undefined : keyOf(element);
        for (const part of this.read(element, value, key)) this.bind(element, part);
      }
    }
  }

  /** A stand-in for a new `container`, unless it holds no object. */
  wrap(at: ts.Node, container: object): object | undefined {
    const children = childrenOf(container);
    const depth =
      1 + children.reduce((most, child) => Math.max(most, this.wrappers.get(child) ?? 0), 0);
    if (children.length === 0) return undefined;
    if (depth > MAX_WRAPPING) return void this.lose(at, container);
    this.wrappers.set(container, depth);
    return container;
  }

  /** A stand-in for a class or a namespace, of which only the member `key` matters. */
  partOf(key: string): object {
    const part = Object.defineProperty(() => {}, key, { value: undefined });
    this.parts.add(part);
    return part;
  }

  change(at: ts.Node, object: object): void {
    if (!this.changes.has(storageOf(object))) this.changes.set(storageOf(object), at);
  }

  lose(at: ts.Node, value: unknown): void {
    const loss = { at, value };
    for (const object of objectsIn(value)) append(this.losses, storageOf(object), loss);
  }

  /** Stores `value` in the target of an assignment. */
  private store(target: ts.Expression, value: unknown): void {
    const variable = this.project.named(target);
    if (variable) return this.hold(variable, value);
    // Other code can read a property in ways that do not name it.
    this.lose(target, value);
    const field = isMemberAccess(target) && this.project.declarationOf(target);
    if (field) this.hold(field, value);
  }

  private once(node: ts.Node, value: unknown, step: (object: object) => void): void {
    const seen = this.seen.get(node) ?? new Set();
    if (!isObject(value) || seen.has(value)) return;
    this.seen.set(node, seen.add(value));
    this.pending.push(() => step(value));
  }

  /** The values that reading `key` can give; any, if the key is not known. */
  private read(at: ts.Node, object: object, key: string | undefined): unknown[] {
    if (ArrayBuffer.isView(object)) {
      if (key === "buffer" || key === "byteOffset") this.identified.add(object.buffer);
      return key === "buffer" ? [object.buffer] : [];
    }
    // The items of a list that the program made may have been moved.
    const isMovable = Array.isArray(object) && this.wrappers.has(object) && key !== "length";
    if (key === undefined || isMovable) return itemsOf(object);
    const owner = [object, ...lineageOf(object)].find((each) => Object.hasOwn(each, key));
    const isGetter = owner && Object.getOwnPropertyDescriptor(owner, key)?.get && key !== "size";
    if (isGetter) this.lose(at, object);
    return [ownValue(object, key)];
  }

  private use(node: ts.Node, object: object): void {
    const { parent } = node;
    if (isTransparent(parent) || ts.isAwaitExpression(parent)) return this.follow(parent, object);
    if (isMemberAccess(parent))
      return parent.expression === node ? this.access(parent, object) : undefined;
    if (ts.isBinaryExpression(parent)) return this.operate(parent, node, object);
    if (ts.isConditionalExpression(parent)) {
      return parent.condition === node ? undefined : this.follow(parent, object);
    }
    if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
      return parent.expression === node ? undefined : followArgument(this, parent, node, object);
    }
    if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent)) {
      return this.bind(parent, object);
    }
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) {
      return followResult(
        this,
        ts.findAncestor(parent, ts.isFunctionLike) as ts.SignatureDeclaration,
        object,
      );
    }
    if (ts.isForOfStatement(parent)) return this.iterate(parent, object);
    if (
      ts.isExportAssignment(parent) ||
      ts.isImportEqualsDeclaration(parent) ||
      ts.isQualifiedName(parent)
    ) {
      // A name that only stands for another is resolved to that one.
      return ts.isExportAssignment(parent) ? this.hold(parent, object) : undefined;
    }
    if (ts.isSwitchStatement(parent) || ts.isCaseClause(parent))
      return void this.identified.add(object);
    if (!isOnlyRead(parent)) this.contain(parent, object);
  }

  private contain(parent: ts.Node, object: object): void {
    const literal = ts.isArrayLiteralExpression(parent) ? parent : parent.parent;
    if (ts.isSpreadElement(parent) && !ts.isArrayLiteralExpression(literal)) {
      for (const item of itemsOf(object)) {
        if (isObject(item)) followArgument(this, literal as ts.CallExpression, parent, item);
      }
    } else if (ts.isArrayLiteralExpression(literal)) {
      this.follow(literal, this.wrap(parent, literal === parent ? [object] : itemsOf(object)));
    } else if (ts.isSpreadAssignment(parent)) {
      this.follow(literal, this.wrap(parent, { ...object }));
    } else if (ts.isObjectLiteralExpression(literal) && isPlainMember(parent, literal)) {
      this.follow(literal, this.wrap(parent, { [nameOf(parent)]: object }));
    } else if (
      ts.isPropertyDeclaration(parent) &&
      hasModifier(parent, ts.SyntaxKind.StaticKeyword)
    ) {
      this.hold(
        parent.parent,
        this.wrap(
          parent,
          Object.defineProperty(() => {}, nameOf(parent), { value: object }),
        ),
      );
    } else if (ts.isHeritageClause(literal) && ts.isClassDeclaration(literal.parent)) {
      this.hold(literal.parent, object);
    } else {
      this.lose(parent, object);
      if (ts.isPropertyDeclaration(parent) || ts.isPropertyAssignment(parent))
        this.hold(parent, object);
    }
  }

  private access(
    access: ts.PropertyAccessExpression | ts.ElementAccessExpression,
    object: object,
  ): void {
    const key = literalKey(access);
    const outer = withWrappers(access);
    const isOtherMember =
      this.parts.has(object) && key !== undefined && !Object.hasOwn(object, key);
    if (isWritten(access) && !isOtherMember) this.change(outer.parent, object);
    if (ts.isCallExpression(outer.parent) && outer.parent.expression === outer) {
      return followMethod(this, outer.parent, key, object);
    }
    for (const value of this.read(access, object, key)) this.follow(access, value);
  }

  private operate(operation: ts.BinaryExpression, operand: ts.Node, object: object): void {
    const operator = operatorOf(operation);
    const isRight = operation.right === operand;
    if (/^[!=]==?$/.test(operator)) this.identified.add(object);
    if (isRight && isAssignment(operation) && (operator === "=" || PASSES_ON.test(operator))) {
      this.store(operation.left, object);
    }
    if (PASSES_ON.test(operator) || (isRight && (operator === "=" || operator === ","))) {
      this.follow(operation, object);
    }
  }

  private iterate({ initializer }: ts.ForOfStatement, object: object): void {
    for (const item of itemsOf(object)) {
      if (ts.isVariableDeclarationList(initializer)) this.bind(initializer.declarations[0], item);
      else this.store(initializer, item);
    }
  }
}

/** An accessor of the same literal could reach the member through `this`. */
function isPlainMember(member: ts.Node, literal: ts.ObjectLiteralExpression): boolean {
  const { name } = member as ts.NamedDeclaration;
  const hasAccessor = literal.properties.some((each) => ts.isAccessor(each));
  return (
    !!name && !ts.isComputedPropertyName(name) && nameOf(member) !== "__proto__" && !hasAccessor
  );
}

function isOnlyRead(user: ts.Node): boolean {
  if (ts.isTemplateSpan(user)) return !ts.isTaggedTemplateExpression(user.parent.parent);
  return (
    ts.isPrefixUnaryExpression(user) ||
    ts.isTypeOfExpression(user) ||
    ts.isVoidExpression(user) ||
    ts.isComputedPropertyName(user) ||
    ts.isDecorator(user) ||
    (ts.isStatement(user) && !ts.isThrowStatement(user))
  );
}
