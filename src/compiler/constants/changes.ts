// Whether the running program could change an object that the build has a copy of.

import ts from "typescript";
import type { Project } from "../project.ts";
import { findTag } from "../syntax.ts";
import { Holders } from "./holders.ts";
import { classOf, isBytes, isObject, isPlain, isTable, objectsIn, storageOf } from "./objects.ts";
import { Trail, type Loss } from "./trail.ts";
import { TypeFit } from "./type-fit.ts";
import { Writes } from "./writes.ts";

/** A call of `comptime` or `staticAssert`, or of a function marked `@comptime`. */
export function isBuildTimeCall(project: Project, node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  const callee = project.named(node.expression);
  return (
    ["comptime", "staticAssert"].some((name) =>
      project.isLibraryItem(callee, "core/comptime.ts", name),
    ) ||
    (!!callee && !!findTag(callee, "comptime"))
  );
}

/** The library's own code is trusted to leave alone its constants, and plain objects given to it. */
export class Changes {
  readonly writes: Writes;
  private readonly trail: Trail;
  private readonly types: TypeFit;
  private readonly readonlyArrays = new Map<Loss, Set<object>>();
  /** The buffers of tables that lie in flash, where a write that the build cannot see throws. */
  private readonly readOnly = new WeakSet<object>();
  private readonly writesTo = new WeakMap<object, ts.Node | undefined>();

  constructor(private readonly project: Project) {
    this.types = new TypeFit(project.checker);
    this.writes = new Writes(project, this.types);
    this.trail = new Trail(project, new Holders(project));
  }

  /** Follows the value of `expression` wherever it goes. Do this before asking about it. */
  watch(expression: ts.Expression, value: unknown): void {
    if (!isObject(value) || this.project.isLibrary(expression)) return;
    this.trail.run(() => this.trail.follow(expression, value));
  }

  /** The same for what a declaration holds. */
  watchHolder(declaration: ts.Declaration, value: unknown): void {
    this.trail.run(() => this.trail.hold(declaration, value));
  }

  markReadOnly(objects: Iterable<object>): void {
    for (const object of objects) if (isTable(object)) this.readOnly.add(object.buffer);
  }

  /** A use that may change `object` itself. */
  of(object: object): ts.Node | undefined {
    const storage = storageOf(object);
    if ((isPlain(object) || Array.isArray(object)) && Object.isFrozen(object)) return undefined;
    const change = this.trail.changes.get(storage);
    const losses = this.trail.losses.get(storage);
    if (change || !losses || this.readOnly.has(storage)) return change;

    // Drivers write into buffers, and no search finds all that changes an iterator or a pattern.
    const isOpen =
      isBytes(object) || /Generator|Iterator/.test(classOf(object)) || isStickyPattern(object);
    const atRunTime =
      isOpen &&
      losses.find(({ at }) => !ts.findAncestor(at, (each) => isBuildTimeCall(this.project, each)));
    if (atRunTime) return atRunTime.at.parent;
    if (!this.writesTo.has(object)) {
      const isReadonly =
        Array.isArray(object) && losses.every((loss) => this.readonlyArraysAt(loss).has(object));
      this.writesTo.set(object, this.writes.to(object, isReadonly));
    }
    return this.writesTo.get(object);
  }

  /** A use that may assign to the member `key` of a class or a namespace. */
  ofMember(owner: ts.Declaration, key: string): ts.Node | undefined {
    const standIn = this.trail.partOf(key);
    this.watchHolder(owner, standIn);
    return this.of(standIn);
  }

  /** A use that may change `value` or anything in it. */
  within(value: unknown): ts.Node | undefined {
    for (const object of objectsIn(value)) {
      const change = this.of(object);
      if (change) return change;
    }
    return undefined;
  }

  /** Whether the program could tell `object` from a copy of it. */
  isDistinct(object: object): boolean {
    const { identified, losses, changes } = this.trail;
    const storage = storageOf(object);
    return identified.has(object) || losses.has(storage) || changes.has(storage);
  }

  /** Whether the program looks at the buffer behind a view. */
  isBufferUsed(view: ArrayBufferView): boolean {
    return this.trail.identified.has(view.buffer);
  }

  private readonlyArraysAt(loss: Loss): Set<object> {
    const arrays =
      this.readonlyArrays.get(loss) ?? this.types.readonlyArraysIn(loss.at, loss.value);
    this.readonlyArrays.set(loss, arrays);
    return arrays;
  }
}

function isStickyPattern(object: object): boolean {
  return classOf(object) === "RegExp" && /[gy]/.test((object as RegExp).flags);
}
