// Build-time values as JavaScript source.

import {
  childrenOf,
  classOf,
  isObject,
  isPlain,
  isTable,
  lineageOf,
  objectsIn,
  type Table,
} from "./objects.ts";

export { classOf, isTable, type Table };

export function primitiveLiteral(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (value === undefined) return "void 0";
  if (Object.is(value, -0)) return "-0";
  // The names NaN and Infinity could be shadowed.
  if (typeof value === "number" && !Number.isFinite(value)) return `${Math.sign(value) || 0} / 0`;
  return String(value);
}

function ownObstacle(object: object): string | undefined {
  // A subclass adds one to the lineage of its kind.
  const isStorable = isTable(object)
    ? lineageOf(object).length === 3
    : Array.isArray(object)
      ? lineageOf(object).length === 2
      : isPlain(object);
  if (!isStorable) return `a ${object.constructor?.name || classOf(object)}`;
  if (isTable(object)) return undefined;
  for (const key of Reflect.ownKeys(object)) {
    const { value, get, set, enumerable } = Object.getOwnPropertyDescriptor(
      object,
      key,
    ) as PropertyDescriptor;
    if (typeof key === "symbol" || typeof value === "symbol") return "a Symbol";
    if (get ?? set) return `an accessor, as \`${key}\` is`;
    if (!enumerable && !(Array.isArray(object) && key === "length"))
      return `a hidden property, as \`${key}\` is`;
  }
  return undefined;
}

function hasCycle(object: object, isOpen: Map<object, boolean>): boolean {
  if (isOpen.has(object)) return isOpen.get(object) as boolean;
  isOpen.set(object, true);
  const found = childrenOf(object).some((child) => hasCycle(child, isOpen));
  isOpen.set(object, false);
  return found;
}

/** Why no literal gives `value`, to follow "a build-time result cannot hold". */
export function obstacleIn(value: unknown): string | undefined {
  if (typeof value === "symbol") return "a Symbol";
  for (const object of objectsIn(value)) {
    const obstacle = ownObstacle(object);
    if (obstacle) return obstacle;
  }
  return isObject(value) && hasCycle(value, new Map()) ? "itself" : undefined;
}

export interface LiteralStyle {
  /** The expression for an object that the program has already, if this is one. */
  existing(object: object): string | undefined;
  /** The expression for a typed array in flash. */
  table(table: Table): string;
  /** Whether the program writes to a table, and whether it looks at the buffer behind it. */
  isWritten(table: Table): boolean;
  isBufferUsed(table: Table): boolean;
}

const wholeTables = new WeakMap<ArrayBufferLike, Uint8Array>();

function keySource(key: string): string {
  return key === "__proto__" ? '["__proto__"]' : JSON.stringify(key);
}

function lockOf(object: object): string | undefined {
  if (Object.isExtensible(object)) return undefined;
  return Object.isFrozen(object)
    ? "freeze"
    : Object.isSealed(object)
      ? "seal"
      : "preventExtensions";
}

class LiteralWriter {
  private readonly uses = new Map<object, number>();
  /** What is in the value more than once is made first, and named. */
  private readonly shared = new Map<object, string>();
  private readonly declarations: string[] = [];

  constructor(private readonly style: LiteralStyle) {}

  whole(value: unknown): string {
    this.count(value);
    const source = this.source(value);
    if (this.declarations.length === 0) return source;
    return `(() => { const ${this.declarations.join(", ")}; return ${source}; })()`;
  }

  private count(value: unknown): void {
    if (!isObject(value)) return;
    const uses = this.uses.get(value) ?? 0;
    this.uses.set(value, uses + 1);
    if (uses > 0 || classOf(value) === "ArrayBuffer") return;
    for (const part of isTable(value) ? [value.buffer] : Object.values(value)) this.count(part);
  }

  private once(object: object, make: () => string): string {
    if (this.uses.get(object) === 1) return make();
    if (!this.shared.has(object)) {
      const source = make();
      const name = `$part${this.shared.size}`;
      this.shared.set(object, name);
      this.declarations.push(`${name} = ${source}`);
    }
    return this.shared.get(object) as string;
  }

  private source(value: unknown): string {
    if (!isObject(value)) return primitiveLiteral(value);
    return (
      this.style.existing(value) ??
      this.once(value, () => (isTable(value) ? this.table(value) : this.object(value)))
    );
  }

  private table(table: Table): string {
    const { style } = this;
    const { buffer, byteOffset, byteLength, length } = table;
    const copy = style.isWritten(table) ? ".slice()" : "";
    const isAlone = this.uses.get(buffer) === 1;
    const needsBuffer = style.isBufferUsed(table)
      ? !isAlone || byteLength !== buffer.byteLength
      : !isAlone && !!copy;
    if (!needsBuffer) return style.table(table) + copy;
    const bytes = wholeTables.get(buffer) ?? new Uint8Array(buffer);
    wholeTables.set(buffer, bytes);
    const source = this.once(buffer, () => `${style.table(bytes)}${copy}.buffer`);
    return `new globalThis.${classOf(table)}(${source}, ${byteOffset}, ${length})`;
  }

  private object(object: object): string {
    const isList = Array.isArray(object);
    const members = Object.entries(object)
      .filter(([key]) => !isList || !/^(0|[1-9]\d*)$/.test(key))
      .map(([key, value]) => `${keySource(key)}: ${this.source(value)}`);
    if (!isList && lineageOf(object).length === 0) members.unshift("__proto__: null");
    let source = `{ ${members.join(", ")} }`;
    if (isList) {
      const items = Array.from(object, (item, i) => (i in object ? `${this.source(item)},` : ","));
      const list = `[${items.join(" ")}]`;
      source = members.length > 0 ? `globalThis.Object.assign(${list}, ${source})` : list;
    }
    const lock = lockOf(object);
    return lock ? `globalThis.Object.${lock}(${source})` : source;
  }
}

/** For a value in which `obstacleIn` finds nothing. */
export function literal(value: unknown, style: LiteralStyle): string {
  return new LiteralWriter(style).whole(value);
}
